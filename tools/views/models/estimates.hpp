/// Estimates as text: with their intervals, beside exact values, and with how they were made.
#pragma once

#include <strata/experiments/results/numbers.hpp>
#include <strata/experiments/results/result.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/kernel/analysis/findings.hpp>
#include <strata/kernel/analysis/model.hpp>

namespace strata {

/// A row for each of `names` that the result has: the value, its interval and any exact value.
std::string estimate_table(const Result& result, const std::vector<std::string>& names,
                           double confidence);

/// Adds the rows that say how long the run was, and where its intervals come from.
void describe_run(const Plan& plan, const Findings& findings, std::string_view noun,
                  std::vector<Row>& rows);

} // namespace strata
