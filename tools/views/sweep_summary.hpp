/// A sweep's table and state, as the terminal shows them.
#pragma once

#include <strata/experiments/sweep/sweep_run.hpp>

namespace strata::sweep {

/// The best point and the compact table once the sweep has concluded, and then the state of its
/// points.
std::string summarize_sweep(const SweepRun& run);

/// A line for each of the first points that failed.
std::string list_failures(const SweepRun& run);

} // namespace strata::sweep
