/// The distribution functions, roots and integrals that statistics needs, from Boost.Math, which
/// stays in this one file.
#pragma once

#include <functional>

namespace strata {

double normal_cdf(double z);
/// The normal quantile is infinite at 0 and 1.
double normal_quantile(double probability);
double student_quantile(double probability, double degrees_of_freedom);
/// P(X <= x) for a gamma variable of scale 1.
double gamma_cdf(double shape, double x);
/// P(X > x) for a chi-square variable.
double chi_square_tail(double x, double degrees_of_freedom);
double log_gamma(double x);
double digamma(double x);

/// The point between `low` and `high` at which `f` crosses 0. If it does not cross, the result is
/// the end at which `f` is nearer to 0.
double find_root(const std::function<double(double)>& f, double low, double high);

/// The integral of `f`, which is never evaluated at the ends, and so may be singular there.
double integrate(const std::function<double(double)>& f, double low, double high);

} // namespace strata
