/// A queue of real jobs, whose speed and arrival rate follow the model's variables.
#pragma once

#include <strata/kernel/stable_pool.hpp>
#include <strata/queueing/occupancy.hpp>
#include <strata/queueing/servers.hpp>
#include <strata/system/continuous/spec.hpp>

namespace strata::continuous {

/// The servers run on a clock of their own, which counts work done, and the model moves it on by
/// the integral of the speed. So every discipline is exact at a speed that varies, even within a
/// job. Arrivals at a varying rate have such a clock too.
class Server final : Servers::Client {
public:
    Server(const ServerSpec& spec, Model& model, const Streams& streams);

    /// Writes the server's counts into the model's variables.
    void publish(std::vector<double>& values) const;

    /// A message if the queue grows without bound, as `Model::overload` gives.
    std::string overload() const;

    Simulation work_clock;
    Simulation arrival_clock;

private:
    struct Job : Task {
        Time arrived = 0;
        Time waiting_since = 0;
        Time waited = 0;
    };

    void add_measures();
    void plan_arrival();
    void arrive();
    void started(Task& task) override { resumed(task); }
    void paused(Task& task) override;
    void resumed(Task& task) override;
    void served(Task& task) override;

    const ServerSpec& spec_;
    Model& model_;
    Variate gaps_;
    Variate work_;
    Servers servers_;
    Occupancy occupancy_;
    StablePool<Job> jobs_;
    Counter arrivals_ = 0;
    Counter lost_ = 0;
    Counter served_ = 0;
    Tally responses_;
    Tally waits_;
    Quantiles response_quantiles_;
};

} // namespace strata::continuous
