/// A random model as output analysis sees it, and the plan by which it is run.
#pragma once

#include <strata/kernel/analysis/measures.hpp>
#include <strata/kernel/variates/stream.hpp>

#include <atomic>

namespace strata {

/// One replication of a model. The constructor of a derived class registers the measures and
/// schedules the first events. A model ends its own run by `end`, or by running out of events.
class Model {
public:
    virtual ~Model() = default;

    /// A message that says which part has been growing without bound, or an empty string.
    virtual std::string overload() const { return {}; }

    /// `reason`, if there is one, becomes a warning.
    void end(std::string reason = {}) {
        ending = std::move(reason);
        sim.pause();
    }

    Simulation sim;
    Measures measures{sim};
    Counter finished = 0; ///< customers or the like, by which a run's length is counted
    std::string ending;
};

/// Makes a replication, the first being 0. The function is called from several threads at once.
using ModelMaker = std::function<std::unique_ptr<Model>(const Streams&, std::uint64_t replication)>;

struct Plan {
    static constexpr std::uint64_t most_replications = 10'000'000;

    /// Reads the keys `run.*`, with the members of `usual` as their defaults. Throws `Error`.
    static Plan read(Parameters& parameters, Plan usual);

    /// Reads `run.terminating` alone, for a model whose other defaults depend on it.
    static bool read_terminating(Parameters& parameters, bool usual);

    /// A run ends at `customers` or at `until`, whichever is set and reached first, counted after
    /// any fixed warm-up. If neither is set, the model must end itself.
    std::uint64_t customers = 0;
    Time until = 0;
    /// A terminating run is taken whole, and needs replications for its intervals.
    bool terminating = false;
    /// The warm-up is counted in customers, or in time if only `until` is set. If it is not given,
    /// a steady-state run finds its own.
    std::optional<double> warm_up;
    std::uint64_t replications = 1;
    double confidence = 0.95;
    /// If above 0, the run or the replications grow until each lead's half-width is at most this
    /// share of its mean, or until `most_customers` have finished.
    double precision = 0;
    std::uint64_t most_customers = 1'000'000'000;
    /// The measures that decide the precision and whether the run was long enough. The first mean
    /// among them decides the warm-up. If there is none, the model's first measure leads.
    std::vector<std::string> leads;
    Streams streams;

    bool by_time() const { return customers == 0 && until > 0; }
};

/// The settings of a run that do not change its result.
struct Control {
    unsigned threads = 0; ///< 0: one for each core
    const std::atomic<bool>* interrupt = nullptr;
    /// This is called on the caller's thread, with the customers finished and the share of the work
    /// done.
    std::function<void(std::uint64_t, double)> on_progress;

    bool interrupted() const { return interrupt != nullptr && *interrupt; }
};

} // namespace strata
