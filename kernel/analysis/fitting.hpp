/// Fits distributions to data by maximum likelihood, and ranks them.
#pragma once

#include <strata/kernel/analysis/goodness.hpp>

namespace strata {

struct FittedDistribution {
    std::string text; ///< the distribution as it is written in a model
    std::size_t parameters = 0;
    double log_likelihood = 0;
    /// The Bayesian information criterion: -2 log likelihood + parameters * log n.
    double criterion = 0;
    TestResult distance;
    std::optional<TestResult> classes;
};

/// Fits each family that can give these values, and returns the fit with the lowest criterion
/// first. The values must be sorted, and not all equal. For the families that need values above 0,
/// a zero counts as half the least other value.
std::vector<FittedDistribution> fit_distributions(std::span<const double> sorted);

} // namespace strata
