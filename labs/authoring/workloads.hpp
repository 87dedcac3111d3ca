/// Traces that mix simple behaviours, for labs on caches, paging and branch predictors.
#pragma once

#include <strata/kernel/random.hpp>
#include <strata/labs/authoring/node.hpp>

#include <functional>

namespace strata::labs {

/// Evaluates a key of a trace's definition to a number.
using NumberOf = std::function<double(const Node&)>;

/// Generates the text of a `[trace."NAME"]` that has `references` or `branches`. If NAME ends in
/// .csv, each reference comes with its PC. Throws `Error`.
std::string make_workload(const Node& trace, const NumberOf& number_of, Random random);

} // namespace strata::labs
