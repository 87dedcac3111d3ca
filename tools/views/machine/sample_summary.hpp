/// The one-screen account of a sampled run.
#pragma once

#include <strata/experiments/results/result.hpp>

namespace strata {

/// Leads with the IPC and its interval. `machine` is how the user named it.
std::string summarize_sample(const Result& result, const std::string& machine);

} // namespace strata
