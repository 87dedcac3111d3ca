/// Tests of whether values follow a distribution, and whether they are independent.
#pragma once

#include <strata/kernel/variates/distribution.hpp>

#include <span>

namespace strata {

struct TestResult {
    double statistic = 0;
    double p = 1; ///< the chance of a statistic this extreme, were the hypothesis true
    std::size_t degrees_of_freedom = 0;
};

/// The Kolmogorov-Smirnov test. Its p-value is too high for a discrete distribution, and for a
/// distribution that was fitted to these values.
TestResult kolmogorov_smirnov(std::span<const double> sorted, const Distribution& distribution);

/// The chi-square test, over classes of about equal probability that each expect five values or
/// more. Each of the `fitted` parameters costs a degree of freedom; returns nothing if none is
/// left.
std::optional<TestResult> chi_square(std::span<const double> sorted,
                                     const Distribution& distribution, std::size_t fitted = 0);

/// The test of runs up and down, whose statistic is z. Returns nothing if neighbouring values are
/// often equal.
std::optional<TestResult> runs_up_and_down(std::span<const double> values);

/// The test of runs above and below the mean, whose statistic is z. Returns nothing if all values
/// lie on one side.
std::optional<TestResult> runs_about_mean(std::span<const double> values);

/// The statistic is the autocorrelation at that lag.
TestResult autocorrelation_test(std::span<const double> values, std::size_t lag);

/// Ljung and Box's test of the first `lags` autocorrelations together.
TestResult ljung_box(std::span<const double> values, std::size_t lags);

/// The length of a cycle that fills at least the last half of the values and comes twice or more.
std::optional<std::size_t> repeating_period(std::span<const double> values);

} // namespace strata
