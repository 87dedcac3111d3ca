/// The account of a branch predictor's run.
#pragma once

#include <strata/experiments/results/result.hpp>

namespace strata {

/// Leads with the share mispredicted, and goes on to the worst branches and any of the predictor's
/// tables. `machine` is how the user named it.
std::string summarize_branches(const Result& result, const std::string& machine);

} // namespace strata
