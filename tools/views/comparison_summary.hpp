/// A comparison of runs as text.
#pragma once

#include <strata/experiments/compare/comparison.hpp>

namespace strata {

/// With `shows_all`, every setting and statistic that differs is listed.
std::string summarize_comparison(const experiments::Comparison& comparison, bool shows_all);

} // namespace strata
