/// The account of a timed run on several cores.
#pragma once

#include <strata/experiments/results/result.hpp>

namespace strata {

/// Leads with the weighted speed-up and the fairness, if there were runs alone, and has a row for
/// each core. `machine` is how the user named it.
std::string summarize_cores(const Result& result, const std::string& machine);

} // namespace strata
