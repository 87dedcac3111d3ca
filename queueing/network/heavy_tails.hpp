/// Finds the means of a network that heavy-tailed times make infinite, or too hard to estimate.
#pragma once

#include <strata/kernel/analysis/findings.hpp>
#include <strata/kernel/analysis/model.hpp>
#include <strata/queueing/network/traffic.hpp>

namespace strata {

/// A run always gives a finite average. Only the distributions show that it has no finite limit.
struct InfiniteMeans {
    std::set<std::string> names; ///< of the statistics
    std::string warning;         ///< empty if there are none
};

InfiniteMeans find_infinite_means(const NetworkSpec& spec, const Traffic& traffic,
                                  const Plan& plan);

/// A warning if values too rare for this run carry so much of a mean that its interval cannot be
/// trusted. Otherwise an empty string.
std::string heavy_tail_warning(const NetworkSpec& spec, const Traffic& traffic, const Plan& plan,
                               const Findings& findings);

} // namespace strata
