/// The text summary of a deadlock model, and the tables of its steps and states.
#pragma once

#include <strata/experiments/results/result.hpp>
#include <strata/kernel/analysis/findings.hpp>
#include <strata/system/os/replay.hpp>

namespace strata {

/// The verdict, each step, and the safety or detection algorithm worked through. `result` has the
/// replay's statistics.
std::string replay_summary(const os::DeadlockSpec& spec, const os::Replay& replay,
                           const Result& result);

/// `steps`, `cycles`, and under the banker `safe_sequence`, that of the first state.
std::vector<ResultTable> replay_tables(const os::DeadlockSpec& spec, const os::Replay& replay);

std::string contention_summary(const os::DeadlockSpec& spec, const Findings& findings,
                               const Result& result);

} // namespace strata
