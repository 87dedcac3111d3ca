/// A result's numbers in words, to the digits that they warrant.
#pragma once

#include <strata/experiments/results/result.hpp>

namespace strata {

/// To so many significant digits, with an exponent only if it is very large or small.
std::string format_real(double value, int digits = 6);

/// "0.667 +- 0.012", to the digits that the interval warrants. With no interval, just the value.
std::string with_interval(const Result& result, const std::string& name, double scale = 1);

/// `value`, down to the second digit of `half_width`.
std::string to_suit(double value, double half_width);

/// The distance from a statistic to the farther end of its interval; 0 if it has none.
double half_width_of(const Result& result, const std::string& name);

} // namespace strata
