/// A GPSS run as text: the standard report in either dialect's layout, and the trace.
#pragma once

#include <strata/queueing/gpss/run.hpp>

#include <span>

namespace strata::gpss {

std::string standard_report(const Census& census, Dialect dialect);

/// "2 QUEUE, 3 SEIZE".
std::string path_of(const Move& move);

std::string trace_text(std::span<const Move> moves);

} // namespace strata::gpss
