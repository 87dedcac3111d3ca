/// A scheduling model as it was described: a policy, and a table of jobs or their distributions.
#pragma once

#include <strata/system/os/processor.hpp>
#include <strata/system/os/random_load.hpp>

namespace strata::os {

struct ListedJob {
    std::string name;
    Time arrival = 0;
    std::vector<Time> bursts; ///< CPU and I/O in turn, with CPU first and last
    std::int32_t priority = 0;
};

struct RandomJobs {
    /// The offered load, as a share of the CPU's time and without switching. Returns nothing if the
    /// number of bursts has no known mean.
    std::optional<double> cpu_load() const;

    RandomLoad load;
    Distribution burst;
    Distribution bursts; ///< the number of bursts; rounded, and at least 1
    Distribution io;
    std::vector<double> priorities; ///< the share of priority 1, 2 and so on
};

struct SchedulerSpec {
    static constexpr std::size_t most_jobs = 100'000;
    static constexpr double most_bursts = 1e6; ///< the limit for one random job

    /// Reads the keys `scheduler.*`, and for random jobs `run.*`. Throws `Error`.
    explicit SchedulerSpec(ModelSource& source);

    /// Turns a priority into a rank, of which the lowest is served first.
    std::int32_t rank_of(std::int32_t priority) const {
        return highest_first ? -priority : priority;
    }

    /// The steady state of random jobs, as far as theory has it, by the names of the statistics.
    std::map<std::string, double> exact() const;

    SchedulingPolicy policy;
    bool highest_first = false;
    std::vector<ListedJob> jobs;
    std::optional<RandomJobs> random; ///< set if there is no table of jobs
};

} // namespace strata::os
