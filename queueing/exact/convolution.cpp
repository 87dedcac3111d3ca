// Buzen's normalising constants, by generating functions. With a variable z for each closed class,
// a centre of c servers contributes f(y) = P(y) / (1 - y / c), where y is its open load plus the
// sum of demand * z, and P(y) is the sum over j < c of (1 - j / c) y^j / j!. No term is negative,
// so no digits cancel; and logarithms are kept, so nothing overflows.
#include <strata/kernel/special_functions.hpp>
#include <strata/queueing/exact/product_form.hpp>

#include <algorithm>
#include <cmath>

namespace strata {
namespace {

/// The logarithm of a coefficient for each combination of populations.
using Series = std::vector<double>;
using Centre = ProductForm::Centre;

constexpr double none = -HUGE_VAL;

double log_sum(double a, double b) {
    return a == none ? b : std::max(a, b) + std::log1p(std::exp(-std::abs(a - b)));
}

class GeneratingFunctions {
public:
    explicit GeneratingFunctions(const ProductForm& network)
        : network_(network), strides_(network.strides()) {}

    Series delays() const {
        Series series(strides_.back());
        for (std::size_t mix = 0; mix < series.size(); ++mix) {
            for (std::size_t r = 0; r < classes(); ++r) {
                const auto n = static_cast<double>(population(mix, r));
                series[mix] += n == 0 ? 0 : n * std::log(network_.delays[r]) - log_gamma(n + 1);
            }
        }
        return series;
    }

    /// Multiplies the series by the centre's f.
    Series with(const Centre& centre, const Series& series) const {
        return divided(centre, polynomial(centre, 0, series));
    }

    /// Multiplies the series by f'. `whole` is f times the series, and f' = (P' + f / c) / (1 - y /
    /// c).
    Series with_slope(const Centre& centre, const Series& series, const Series& whole) const {
        Series sum = polynomial(centre, 1, series);
        for (std::size_t mix = 0; mix < sum.size(); ++mix) {
            sum[mix] = log_sum(sum[mix], whole[mix] - std::log(centre.servers));
        }
        return divided(centre, std::move(sum));
    }

    /// The coefficient for the whole population, less one customer of class `r`.
    double less_one(const Series& series, std::size_t r) const {
        return series[series.size() - 1 - strides_[r]];
    }

private:
    std::size_t classes() const { return network_.populations.size(); }
    std::size_t population(std::size_t mix, std::size_t r) const {
        return mix % strides_[r + 1] / strides_[r];
    }

    /// One coefficient of the series times the sum of demand * z.
    double shifted(const Centre& centre, const Series& series, std::size_t mix) const {
        double sum = none;
        for (std::size_t r = 0; r < classes(); ++r) {
            if (population(mix, r) > 0) {
                sum = log_sum(sum, std::log(centre.demands[r]) + series[mix - strides_[r]]);
            }
        }
        return sum;
    }

    /// Multiplies the series by P, or by its derivative, using Horner's rule.
    Series polynomial(const Centre& centre, std::uint32_t derivative, const Series& series) const {
        Series sum(series.size(), none);
        for (std::uint32_t j = centre.servers; j-- > derivative;) {
            const double factor =
                std::log1p(-1.0 * j / centre.servers) - log_gamma(j + 1.0 - derivative);
            for (std::size_t mix = sum.size(); mix-- > 0;) {
                sum[mix] = log_sum(
                    log_sum(shifted(centre, sum, mix), std::log(centre.open_load) + sum[mix]),
                    factor + series[mix]);
            }
        }
        return sum;
    }

    /// Divides the series by 1 - y / c.
    Series divided(const Centre& centre, Series series) const {
        for (std::size_t mix = 0; mix < series.size(); ++mix) {
            series[mix] =
                log_sum(series[mix], shifted(centre, series, mix) - std::log(centre.servers)) -
                std::log1p(-centre.open_load / centre.servers);
        }
        return series;
    }

    const ProductForm& network_;
    std::vector<std::size_t> strides_;
};

} // namespace

std::optional<ProductForm::Means> convolution(const ProductForm& network) {
    const std::size_t classes = network.populations.size();
    double passes = 0;
    for (const Centre& centre : network.centres) {
        passes += (centre.servers + 1.0) *
                  static_cast<double>((network.centres.size() + 2) * (classes + 2));
    }
    if (passes * network.combinations() > 2e8) {
        return std::nullopt;
    }
    const GeneratingFunctions functions(network);
    ProductForm::Means means{std::vector<double>(classes)};
    for (const Centre& centre : network.centres) {
        Series others = functions.delays();
        for (const Centre& other : network.centres) {
            others = &other == &centre ? others : functions.with(other, others);
        }
        const Series whole = functions.with(centre, others);
        const Series slope = functions.with_slope(centre, others, whole);
        means.open_present.push_back(centre.open_load * std::exp(slope.back() - whole.back()));
        std::vector<double>& present = means.present.emplace_back();
        for (std::size_t r = 0; r < classes; ++r) {
            means.throughputs[r] = std::exp(functions.less_one(whole, r) - whole.back());
            present.push_back(centre.demands[r] *
                              std::exp(functions.less_one(slope, r) - whole.back()));
        }
    }
    return means;
}

} // namespace strata
