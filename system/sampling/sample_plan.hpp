/// Which parts of a long stream are run in detail: periodic windows, or weighted regions.
#pragma once

#include <strata/system/machine/machine.hpp>

namespace strata {

struct SamplePlan {
    /// One of SimPoint's: an interval of the stream, and the share of the stream that is like it.
    struct Region {
        std::uint64_t interval;
        std::uint64_t cluster;
        double weight;
    };

    /// Of the period that starts so far into the sampled stream.
    std::uint64_t period_at(std::uint64_t position) const;
    /// The stretch of full warming before a window that stands for `period` instructions.
    std::uint64_t warm_for(std::uint64_t period) const;

    std::uint64_t period = 0; ///< 0: it grows with the stream
    std::uint64_t window = 0;
    // The three stretches before a window or a region, nearest first.
    std::uint64_t lead_in = 0;         ///< timed, and not counted
    std::optional<std::uint64_t> warm; ///< trains everything; if not given, it suits the period
    std::uint64_t warm_caches = 0;     ///< trains the caches and TLBs alone
    double confidence = 0.95;

    std::vector<Region> regions; ///< in the stream's order; none for periodic windows
    std::uint64_t interval = 0;  ///< instructions in each of them
    std::vector<std::string> warnings;
};

/// All that `strata run` is told: the machine, and how much of the stream it times. `set_up` takes
/// it.
struct RunConfig : MachineConfig {
    std::optional<SamplePlan> sample; ///< none if it times every instruction

    /// The keys `sample.*` are read only if one of them is set. Throws `Error`.
    static RunConfig read(Parameters& parameters, const Policies& policies);
};

} // namespace strata
