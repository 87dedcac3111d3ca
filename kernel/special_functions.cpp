#include <strata/kernel/special_functions.hpp>

#include <boost/math/distributions/students_t.hpp>
#include <boost/math/quadrature/tanh_sinh.hpp>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/tools/toms748_solve.hpp>

#include <numbers>

namespace strata {
namespace {

namespace math = boost::math;

using BoostPolicy =
    math::policies::policy<math::policies::overflow_error<math::policies::ignore_error>,
                           math::policies::promote_double<false>>;

} // namespace

double normal_cdf(double z) {
    return std::erfc(-z / std::numbers::sqrt2) / 2;
}

double normal_quantile(double probability) {
    return -std::numbers::sqrt2 * math::erfc_inv(2 * probability, BoostPolicy());
}

double student_quantile(double probability, double degrees_of_freedom) {
    return quantile(math::students_t_distribution<double, BoostPolicy>(degrees_of_freedom),
                    probability);
}

double gamma_cdf(double shape, double x) {
    return x <= 0 ? 0 : std::isinf(x) ? 1 : math::gamma_p(shape, x, BoostPolicy());
}

double chi_square_tail(double x, double degrees_of_freedom) {
    return std::isinf(x) ? 0 : math::gamma_q(degrees_of_freedom / 2, x / 2, BoostPolicy());
}

double log_gamma(double x) {
    return math::lgamma(x, BoostPolicy());
}

double digamma(double x) {
    return math::digamma(x, BoostPolicy());
}

double find_root(const std::function<double(double)>& f, double low, double high) {
    const double at_low = f(low);
    const double at_high = f(high);
    if (!(at_low * at_high < 0)) {
        return std::abs(at_low) <= std::abs(at_high) ? low : high;
    }
    std::uintmax_t steps = 200;
    const auto [from, to] = math::tools::toms748_solve(
        f, low, high, at_low, at_high, math::tools::eps_tolerance<double>(46), steps);
    return (from + to) / 2;
}

double integrate(const std::function<double(double)>& f, double low, double high) {
    constexpr std::size_t refinements = 10;
    math::quadrature::tanh_sinh<double, BoostPolicy> rule(refinements);
    const double half = (high - low) / 2;
    // The rule gives each point's distance from the nearer end, which keeps its digits there.
    const auto at = [&](double /*point*/, double to_end) {
        return f(to_end < 0 ? low - half * to_end
                            : std::min(high - half * to_end, std::nextafter(high, low)));
    };
    return half * rule.integrate(at, 1e-12);
}

} // namespace strata
