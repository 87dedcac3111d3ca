#include <strata/kernel/analysis/fitting.hpp>
#include <strata/kernel/error.hpp>
#include <strata/kernel/special_functions.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace strata {
namespace {

using Data = std::span<const double>;

template <class Function>
double average(Data values, Function f) {
    return std::transform_reduce(values.begin(), values.end(), 0.0, std::plus(), f) /
           static_cast<double>(values.size());
}

double mean_of(Data values) {
    return average(values, std::identity());
}

/// Iterative estimates use evenly spaced order statistics of a large sample, which bounds their
/// cost.
std::vector<double> subsample(Data sorted) {
    const std::size_t count = std::min<std::size_t>(sorted.size(), 50'000);
    std::vector<double> values(count);
    for (std::size_t i = 0; i < count; ++i) {
        values[i] = sorted[(2 * i + 1) * sorted.size() / (2 * count)];
    }
    return values;
}

/// The distribution of the values once they are rounded. Data that are whole numbers are tested
/// against it.
Distribution rounded(Distribution distribution) {
    const auto cdf = distribution.cdf;
    distribution.kind = Distribution::Kind::discrete;
    distribution.cdf = [=](double x) { return cdf(std::floor(x) + 0.5); };
    distribution.density = [=](double x) { return cdf(x + 0.5) - cdf(x - 0.5); };
    return distribution;
}

class Fitter {
public:
    explicit Fitter(Data sorted)
        : sorted_(sorted), count_(static_cast<double>(sorted.size())), mean_(mean_of(sorted)),
          deviation_(
              std::sqrt(average(sorted, [&](double x) { return (x - mean_) * (x - mean_); }))),
          digits_(5 + std::clamp(static_cast<int>(std::log10(1 + std::abs(mean_) / deviation_)), 0,
                                 12)) {}

    std::vector<FittedDistribution> fit() {
        add(sorted_, 2, "normal(mean={}, sd={})", mean_, deviation_);
        fit_bounded();
        if (whole_) {
            add(sorted_, 1, "poisson(mean={})", mean_);
            add(sorted_, 2, "integers(low={}, high={})", sorted_.front(), sorted_.back());
        }
        if (sorted_.front() >= 0) {
            add(sorted_, 1, "exponential(mean={})", mean_);
            std::vector<double> positive(sorted_.begin(), sorted_.end());
            const auto first = std::upper_bound(positive.begin(), positive.end(), 0);
            std::fill(positive.begin(), first, *first / 2);
            fit_positive(positive);
            fit_mixture(subsample(positive));
        }
        std::stable_sort(fits_.begin(), fits_.end(),
                         [](const FittedDistribution& a, const FittedDistribution& b) {
                             return a.criterion < b.criterion;
                         });
        return std::move(fits_);
    }

private:
    /// The fit is judged as it is printed, so the line that a user pastes is what was tested.
    template <class... Numbers>
    void add(Data values, std::size_t parameters, std::string_view form, Numbers... numbers) {
        FittedDistribution fit{
            fmt::format(fmt::runtime(form), fmt::format("{:.{}g}", numbers, digits_)...),
            parameters};
        Distribution distribution;
        try {
            distribution = Distribution::parse(fit.text);
        } catch (const Error&) {
            return; // the family has no member like these values
        }
        if (whole_) {
            values = sorted_;
            distribution = rounded(distribution);
        }
        fit.log_likelihood = count_ * average(values, [&](double x) {
                                 return std::log(std::max(distribution.density(x), 1e-300));
                             });
        fit.criterion = static_cast<double>(parameters) * std::log(count_) - 2 * fit.log_likelihood;
        fit.distance = kolmogorov_smirnov(sorted_, distribution);
        fit.classes = chi_square(sorted_, distribution, parameters);
        if (std::isfinite(fit.criterion)) {
            fits_.push_back(std::move(fit));
        }
    }

    /// The margin that keeps a fitted bound outside the data after it is rounded for printing.
    double printing_error(double value) const {
        return std::abs(value) * std::pow(10, 1 - digits_);
    }

    /// Fits the uniform and triangular families. Their bounds lie beyond the extreme values by the
    /// expected gap.
    void fit_bounded() {
        const double least = sorted_.front();
        const double most = sorted_.back();
        const auto ends = [&](double below, double above) {
            const double low = least - std::max(below, printing_error(least));
            return std::pair{least >= 0 ? std::max(0.0, low) : low,
                             most + std::max(above, printing_error(most))};
        };
        const double gap = (most - least) / (count_ - 1);
        const auto [from, to] = ends(gap, gap);
        add(sorted_, 2, "uniform(low={}, high={})", from, to);
        auto [low, high] = ends(gap, gap);
        double mode = 0;
        for (int round = 0; round < 8; ++round) {
            mode = std::clamp(3 * mean_ - low - high, least, most);
            const double width = high - low;
            std::tie(low, high) =
                ends(std::max(gap, 0.886 * std::sqrt(width * (mode - low) / count_)),
                     std::max(gap, 0.886 * std::sqrt(width * (high - mode) / count_)));
        }
        add(sorted_, 3, "triangular(low={}, mode={}, high={})", low, mode, high);
    }

    void fit_positive(Data values) {
        const double mean = mean_of(values);
        const double mu = average(values, [](double x) { return std::log(x); });
        const double sigma =
            std::sqrt(average(values, [&](double x) { return std::pow(std::log(x) - mu, 2); }));
        add(values, 2, "lognormal(mu={}, sigma={})", mu, sigma);

        const double shape = std::exp(find_root(
            [&](double log_shape) {
                return log_shape - digamma(std::exp(log_shape)) - std::log(mean) + mu;
            },
            -7, 18));
        add(values, 2, "gamma(shape={}, scale={})", shape, mean / shape);
        if (shape >= 1.5) {
            add(values, 2, "erlang(k={}, mean={})", std::round(shape), mean);
        }

        std::vector<double> logs =
            // The values are divided by the largest, so that their powers cannot overflow.
            subsample(values);
        const double top = logs.back();
        std::for_each(logs.begin(), logs.end(), [&](double& x) { x = std::log(x / top); });
        const auto powers = [&](double k) {
            return average(logs, [=](double x) { return std::exp(k * x); });
        };
        const double power = find_root(
            [&, centre = mean_of(logs)](double k) {
                return average(logs, [=](double x) { return x * std::exp(k * x); }) / powers(k) -
                       1 / k - centre;
            },
            0.02, 1000);
        add(values, 2, "weibull(shape={}, scale={})", power,
            top * std::pow(powers(power), 1 / power));

        const double minimum = values.front() - printing_error(values.front());
        add(values, 2, "pareto(shape={}, minimum={})", 1 / (mu - std::log(minimum)), minimum);
    }

    /// Fits a hyperexponential of two branches by the EM (expectation-maximisation) algorithm.
    void fit_mixture(Data values) {
        if (deviation_ <= mean_) {
            return;
        }
        const double mean = mean_of(values);
        const double scv = std::pow(deviation_ / mean_, 2);
        double p = (1 + std::sqrt((scv - 1) / (scv + 1))) / 2;
        double fast = 2 * p / mean;
        double slow = 2 * (1 - p) / mean;
        for (int round = 0; round < 200; ++round) {
            double members = 0;
            double sum = 0;
            for (const double x : values) {
                const double odds = (1 - p) * slow / (p * fast) * std::exp((fast - slow) * x);
                members += 1 / (1 + odds);
                sum += x / (1 + odds);
            }
            const auto count = static_cast<double>(values.size());
            p = members / count;
            fast = members / sum;
            slow = (count - members) / (mean * count - sum);
        }
        p = std::round(p * 1e5) / 1e5;
        add(sorted_, 3, "hyperexponential(p=[{}, {}], rates=[{}, {}])", p, 1 - p, fast, slow);
    }

    Data sorted_;
    double count_;
    double mean_;
    double deviation_;
    int digits_;
    bool whole_ = std::all_of(sorted_.begin(), sorted_.end(),
                              [](double x) { return x == std::floor(x) && std::abs(x) < 1e12; });
    std::vector<FittedDistribution> fits_;
};

} // namespace

std::vector<FittedDistribution> fit_distributions(std::span<const double> sorted) {
    return Fitter(sorted).fit();
}

} // namespace strata
