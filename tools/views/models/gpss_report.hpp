/// A GPSS run as text: the standard report in either dialect's layout.
#pragma once

#include <strata/queueing/gpss/engine/run.hpp>

#include <span>

namespace strata::gpss {

std::string standard_report(const RunSnapshot& census, Dialect dialect);

} // namespace strata::gpss
