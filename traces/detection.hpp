/// Chooses a trace's format by its first bytes, or explains why none will do.
#pragma once

#include <strata/traces/format.hpp>

namespace strata {

/// Returns the format with the best evidence, and consumes no input. Throws `Error` if no format
/// has enough, or if several have the same.
TraceFormat detect_format(Input& input, const std::vector<TraceFormat>& formats);

} // namespace strata
