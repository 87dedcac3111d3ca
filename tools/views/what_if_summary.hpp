/// The ranking of a what-if, as text.
#pragma once

#include <strata/experiments/results/result.hpp>

namespace strata {

/// `summary` between the best change and that table; or by itself if the result has no such table.
std::string with_what_if(const std::string& summary, const Result& result);

} // namespace strata
