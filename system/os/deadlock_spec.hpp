/// A deadlock model as it was described: resources, and a state with steps or a random workload.
#pragma once

#include <strata/system/os/allocator.hpp>
#include <strata/system/os/random_load.hpp>

namespace strata::os {

struct Step {
    enum class Action { request, release, finish };

    std::size_t process = 0;
    Action action = Action::request;
    Units units;
};

struct RandomRequests {
    static constexpr double most = 1000; ///< the most requests of one job

    RandomLoad load;
    std::size_t processes = 0; ///< how many jobs may be active at once
    /// The number of requests of a job, which is rounded and kept from 1 to the number of
    /// instances.
    Distribution requests;
    Distribution work; ///< the time of work after each grant
};

struct DeadlockSpec {
    static constexpr std::size_t most_resources = 32;
    static constexpr std::size_t most_processes = 100;
    static constexpr std::size_t most_steps = 10'000;
    static constexpr std::int64_t most_instances = 1'000'000;

    /// Reads the keys `deadlock.*`, and for a random workload `run.*`. Throws `Error`.
    explicit DeadlockSpec(ModelSource& source);

    DeadlockPolicy policy = DeadlockPolicy::detection;
    /// Whether the process whose request closes a deadlock is aborted.
    bool aborts = false;
    std::vector<std::string> resources; ///< in the order that prevention enforces
    Units instances;
    std::vector<std::string> processes;
    Allocation start;
    bool has_state = false;
    /// Without given maxima, a process's maximum is the most that its steps would hold.
    bool has_maxima = false;
    std::vector<Step> steps; ///< the state's requests come first
    std::optional<RandomRequests> random;
};

} // namespace strata::os
