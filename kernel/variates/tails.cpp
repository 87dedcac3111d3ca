#include <strata/kernel/variates/tails.hpp>

namespace strata {
namespace {

/// Below this probability, 1 - cdf has too few digits left.
constexpr double faintest_tail = 1e-13;
constexpr double largest_value = 1e150;

/// A value that is exceeded with at most this chance. It lies within 1% above the least such value,
/// unless that is below the mean.
double value_exceeded(const Distribution& time, double chance) {
    double value = time.mean;
    for (const double step : {2.0, 1.1, 1.01}) {
        while (value < largest_value && 1 - time.cdf(value * step) > chance) {
            value *= step;
        }
    }
    return value * 1.01;
}

} // namespace

/// A tail that falls like x^-a has the moments of every order below a, and no others.
bool has_infinite_moment(const Distribution& time, double order) {
    if (!time.is_renewal() || std::isfinite(time.variance)) {
        return false;
    }
    if (!std::isfinite(time.mean) || order >= 2) {
        return true;
    }
    const double far = value_exceeded(time, 1e-4);
    const double index = std::log2((1 - time.cdf(far)) / (1 - time.cdf(2 * far)));
    return order > 1 && index <= order + 1e-9;
}

double unseen_moment(const Distribution& time, double order, double draws) {
    if (!time.is_renewal() || time.variance == 0 || !(time.mean > 0) || !std::isfinite(time.mean)) {
        return 0;
    }
    constexpr double step = 1.1;
    double value = value_exceeded(time, std::max(1 / draws, 100 * faintest_tail));
    double sum = 0;
    for (double beyond = 1 - time.cdf(value); beyond > faintest_tail && value < largest_value;) {
        const double further = 1 - time.cdf(value * step);
        sum += (beyond - further) * std::pow(value * std::sqrt(step), order);
        beyond = further;
        value *= step;
    }
    return sum;
}

double moment_of(const Distribution& time, double order) {
    return std::isfinite(time.variance)
               ? std::pow(time.mean, 2 - order) * std::pow(time.second_moment(), order - 1)
               : std::pow(time.mean, order);
}

} // namespace strata
