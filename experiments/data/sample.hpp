/// The plain facts of a list of values.
#pragma once

#include <strata/experiments/results/result.hpp>
#include <strata/kernel/variates/distribution.hpp>

namespace strata {

/// Adds `count`, `mean`, `sd`, `min` and `max` to the result, and returns them in a line.
std::string describe_sample(const std::vector<double>& values, Result& result);

/// The table `classes`: the share of the `sorted` values in each of a few dozen equal ranges, and
/// the share that `distribution` expects there. There is none if they are all equal.
void add_classes(const std::vector<double>& sorted, const Distribution& distribution,
                 Result& result);

} // namespace strata
