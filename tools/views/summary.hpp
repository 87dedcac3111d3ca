/// The one-screen account of a timed run.
#pragma once

#include <strata/tools/output/result.hpp>

namespace strata {

/// Leads with the IPC and the largest cause of lost cycles. `machine` is how the user named it.
std::string summarize(const Result& result, const std::string& machine, std::uint64_t warmup);

} // namespace strata
