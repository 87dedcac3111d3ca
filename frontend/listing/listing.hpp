/// A few lines of assembly, run to give a stream of instructions.
#pragma once

#include <strata/traces/format.hpp>

namespace strata {

TraceFormat listing_format();

} // namespace strata
