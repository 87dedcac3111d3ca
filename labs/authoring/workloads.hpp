/// Traces that mix simple behaviours, for labs on caches, paging and branch predictors.
#pragma once

#include <strata/kernel/random.hpp>
#include <strata/labs/authoring/node.hpp>

#include <functional>

namespace strata::labs {

/// The number that a key of a trace stands for.
using NumberOf = std::function<double(const Node&)>;

/// The text of a `[trace."NAME"]` that has `references` or `branches`. A name that ends in .csv
/// gives references an instruction's address each. Throws `Error`.
std::string make_workload(const Node& trace, const NumberOf& number_of, Random random);

} // namespace strata::labs
