/// The trace format that runs a short assembly listing to produce instructions.
#pragma once

#include <strata/traces/format.hpp>

namespace strata {

TraceFormat listing_format();

} // namespace strata
