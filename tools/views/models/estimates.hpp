/// Estimates as text: with their intervals, beside exact values, and with how they were made.
#pragma once

#include <strata/experiments/results/result.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/kernel/analysis/findings.hpp>
#include <strata/kernel/analysis/model.hpp>

namespace strata {

/// To so many significant digits, with an exponent only if it is very large or small.
std::string format_real(double value, int digits = 6);

/// "0.667 +- 0.012", to the digits that the interval warrants. With no interval, just the value.
std::string with_interval(const Result& result, const std::string& name, double scale = 1);

/// A row for each of `names` that the result has: the value, its interval and any exact value.
std::string estimate_table(const Result& result, const std::vector<std::string>& names,
                           double confidence);

/// Adds the rows that say how long the run was, and where its intervals come from.
void describe_run(const Plan& plan, const Findings& findings, std::string_view noun,
                  std::vector<Row>& rows);

} // namespace strata
