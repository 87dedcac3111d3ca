/// Replays requests and releases under a deadlock policy, and records what came of each.
#pragma once

#include <strata/system/os/deadlock_spec.hpp>

namespace strata::os {

struct Replay {
    struct Entry {
        enum class Outcome { judged, granted_later, released, finished, aborted };

        std::size_t step = 0; ///< the step's position in the spec
        Outcome outcome = Outcome::judged;
        Allocator::Verdict verdict = Allocator::Verdict::granted;
        Units moved;     ///< what was given back
        Units available; ///< what is free after the step
        /// The banker's safe sequence; or the processes that are deadlocked, or would be in danger.
        std::vector<std::size_t> processes;
        std::vector<WaitEdge> cycle; ///< the cycle, if the step made a new deadlock
    };

    /// A waiting process takes its later steps once its request is granted, before any steps that
    /// follow them in the table. An interrupt ends the replay early.
    Replay(const DeadlockSpec& spec, const Control& control);

    std::vector<Statistic> statistics() const;

    std::vector<Entry> entries;
    Allocation end;
    std::vector<bool> ended; ///< for each process: it has finished, or was aborted
    std::size_t steps_left = 0;
    bool safe_start = true; ///< whether the first state is safe, by the maxima
};

} // namespace strata::os
