#include <strata/kernel/error.hpp>
#include <strata/kernel/special_functions.hpp>
#include <strata/kernel/variates/families.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

namespace strata::families {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

using Curve = std::function<double(double)>;

template <class Quantile>
Distribution by_inversion(double mean, double variance, const Quantile& quantile, const Curve& cdf,
                          const Curve& density) {
    return {.mean = mean,
            .variance = variance,
            .least = quantile(0.0),
            .sample = [=](Draws& draws) { return quantile(draws.stream.uniform()); },
            .cdf = cdf,
            .density = density,
            .laplace =
                [=](double s) {
                    return integrate([=](double u) { return std::exp(-s * quantile(u)); }, 0, 1);
                }};
}

double normal_density(double z) {
    return std::exp(-z * z / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
}

/// A congruential generator can give 0, whose quantile is infinite.
double standard_normal(double u) {
    return normal_quantile(std::max(u, 0x1p-64));
}

/// A bare number could be a mean or a rate, and books differ, so the argument must be named.
double mean_or_rate(Call& call, double phases) {
    if (!call.has("mean") && !call.has("rate")) {
        throw Error("it needs \"mean=\" or \"rate=\" before the number");
    }
    return call.has("mean") ? call.positive("mean") : phases / call.positive("rate");
}

/// Marsaglia and Tsang's method. A shape below 1 is drawn one higher, and scaled down.
double gamma_by_rejection(double shape, Stream& stream) {
    constexpr int most_tries = 10'000;
    const double d = shape + (shape < 1 ? 1 : 0) - 1.0 / 3;
    for (int tries = 0; tries < most_tries; ++tries) {
        const double z = standard_normal(stream.uniform());
        const double root = 1 + z / std::sqrt(9 * d);
        const double v = root * root * root;
        if (v > 0 && std::log(stream.uniform()) < z * z / 2 + d - d * v + d * std::log(v)) {
            return d * v * (shape < 1 ? std::pow(stream.uniform(), 1 / shape) : 1);
        }
    }
    throw Error("acceptance-rejection rejects all that this generator gives; use a better one");
}

Distribution gamma_of(double shape, double scale) {
    const double log_constant = log_gamma(shape) + std::log(scale);
    return {.mean = shape * scale,
            .variance = shape * scale * scale,
            .sample = [=](Draws& draws) { return scale * gamma_by_rejection(shape, draws.stream); },
            .cdf = [=](double x) { return gamma_cdf(shape, x / scale); },
            .density =
                [=](double x) {
                    const double power = shape == 1 ? 0 : (shape - 1) * std::log(x / scale);
                    return x < 0 ? 0 : std::exp(power - x / scale - log_constant);
                },
            .laplace = [=](double s) { return std::pow(1 + s * scale, -shape); }};
}

Distribution erlang_of(std::uint64_t phases, double mean) {
    const double scale = mean / static_cast<double>(phases);
    Distribution sum = gamma_of(static_cast<double>(phases), scale);
    sum.mean = mean;
    sum.exponential = phases == 1;
    sum.sample = [=](Draws& draws) {
        double total = 0;
        for (std::uint64_t phase = 0; phase < phases; ++phase) {
            total -= std::log(1 - draws.stream.uniform());
        }
        return total * scale;
    };
    return sum;
}

/// A distribution whose CDF is linear between points. `x` rises, and `p` rises from 0 to 1.
Distribution piecewise(const std::vector<double>& x, const std::vector<double>& p) {
    double mean = 0;
    double second = 0;
    for (std::size_t i = 1; i < x.size(); ++i) {
        const double low = x[i - 1] - x[0];
        const double high = x[i] - x[0];
        mean += (p[i] - p[i - 1]) * (low + high) / 2;
        second += (p[i] - p[i - 1]) * (low * low + low * high + high * high) / 3;
    }
    const auto piece = [](const std::vector<double>& points, double at) {
        return std::lower_bound(points.begin() + 1, points.end() - 1, at) - points.begin();
    };
    const auto along = [=](const auto& from, const auto& to, double at) {
        const auto i = piece(from, at);
        const double width = from[i] - from[i - 1];
        return std::lerp(to[i - 1], to[i], width > 0 ? (at - from[i - 1]) / width : 1);
    };
    return by_inversion(
        x[0] + mean, second - mean * mean, [=](double u) { return along(p, x, u); },
        [=](double at) { return along(x, p, std::clamp(at, x.front(), x.back())); },
        [=](double at) {
            const auto i = piece(x, at);
            return at < x.front() || at > x.back() ? 0 : (p[i] - p[i - 1]) / (x[i] - x[i - 1]);
        });
}

} // namespace

Distribution uniform(Call& call) {
    const double low = call.number("low", 0);
    const double high = call.number("high", 1);
    if (low >= high) {
        throw Error("low must be below high");
    }
    return piecewise({low, high}, {0, 1});
}

Distribution interpolated(Call& call) {
    const std::vector<double> x = call.numbers("values");
    const std::vector<double> p = call.numbers("cumulative");
    if (x.size() != p.size() ||
        std::adjacent_find(x.begin(), x.end(), std::greater_equal()) != x.end()) {
        throw Error("the values must rise, and each needs its cumulative probability");
    }
    if (p.front() != 0 || p.back() != 1 || !std::is_sorted(p.begin(), p.end())) {
        throw Error("the cumulative probabilities must rise from 0 to 1");
    }
    return piecewise(x, p);
}

Distribution exponential(Call& call) {
    return erlang_of(1, mean_or_rate(call, 1));
}

Distribution erlang(Call& call) {
    const std::uint64_t phases = call.whole("k", 1, 10'000);
    return erlang_of(phases, mean_or_rate(call, static_cast<double>(phases)));
}

Distribution gamma(Call& call) {
    const double shape = call.positive("shape");
    if (shape > 1e9) {
        throw Error("a shape above 1e9 is as good as a constant");
    }
    return gamma_of(shape, call.positive("scale"));
}

Distribution normal(Call& call) {
    const double mean = call.number("mean");
    const double sd = call.positive("sd");
    Distribution bell = by_inversion(
        mean, sd * sd, [=](double u) { return mean + sd * standard_normal(u); },
        [=](double x) { return normal_cdf((x - mean) / sd); },
        [=](double x) { return normal_density((x - mean) / sd) / sd; });
    bell.least = -infinity;
    return bell;
}

Distribution clipped_normal(double mean, double deviation) {
    const double z = mean / deviation;
    const double below = normal_cdf(-z);
    // Clipping at 0 adds `added` to the mean, and takes `taken` from the second moment.
    const double added = deviation * normal_density(z) - mean * below;
    const double taken = deviation * deviation * below - mean * added;
    Distribution clipped = by_inversion(
        mean + added, deviation * deviation - taken - added * (2 * mean + added),
        [=](double u) { return std::max(0.0, mean + deviation * standard_normal(u)); },
        [=](double x) { return x < 0 ? 0 : normal_cdf((x - mean) / deviation); },
        [=](double x) { return x < 0 ? 0 : normal_density((x - mean) / deviation) / deviation; });
    clipped.clipped = below;
    return clipped;
}

Distribution lognormal(Call& call) {
    double mu = 0;
    double sigma = 0;
    if (call.has("mean")) {
        const double mean = call.positive("mean");
        sigma = std::sqrt(std::log1p(std::pow(call.positive("sd") / mean, 2)));
        mu = std::log(mean) - sigma * sigma / 2;
    } else if (call.has("mu")) {
        mu = call.number("mu");
        sigma = call.positive("sigma");
    } else {
        throw Error("it needs \"mean=\" or \"mu=\" before the first number");
    }
    const double mean = std::exp(mu + sigma * sigma / 2);
    if (!std::isfinite(mean)) {
        throw Error("its mean is too large to hold");
    }
    return by_inversion(
        mean, std::expm1(sigma * sigma) * mean * mean,
        [=](double u) { return std::exp(mu + sigma * normal_quantile(u)); },
        [=](double x) { return x <= 0 ? 0 : normal_cdf((std::log(x) - mu) / sigma); },
        [=](double x) {
            return x <= 0 ? 0 : normal_density((std::log(x) - mu) / sigma) / (x * sigma);
        });
}

Distribution weibull(Call& call) {
    const double shape = call.positive("shape");
    const double scale = call.positive("scale");
    if (shape < 0.02) {
        throw Error("a shape below 0.02 gives values too large to hold");
    }
    const double mean = scale * std::tgamma(1 + 1 / shape);
    return by_inversion(
        mean, scale * scale * std::tgamma(1 + 2 / shape) - mean * mean,
        [=](double u) { return scale * std::pow(-std::log1p(-u), 1 / shape); },
        [=](double x) { return x <= 0 ? 0 : -std::expm1(-std::pow(x / scale, shape)); },
        [=](double x) {
            const double power = std::pow(x / scale, shape);
            return x <= 0 ? 0 : shape / x * power * std::exp(-power);
        });
}

Distribution pareto(Call& call) {
    const double shape = call.positive("shape");
    const double least = call.positive("minimum");
    if (shape < 0.1) {
        throw Error("a shape below 0.1 gives values too large to hold");
    }
    const double mean = shape > 1 ? shape * least / (shape - 1) : infinity;
    return by_inversion(
        mean, shape > 2 ? mean * mean / (shape * (shape - 2)) : infinity,
        [=](double u) { return least * std::pow(1 - u, -1 / shape); },
        [=](double x) { return x < least ? 0 : 1 - std::pow(least / x, shape); },
        [=](double x) { return x < least ? 0 : shape / x * std::pow(least / x, shape); });
}

Distribution triangular(Call& call) {
    const double low = call.number("low");
    const double mode = call.number("mode");
    const double high = call.number("high");
    if (low > mode || mode > high || low == high) {
        throw Error("the mode must lie from low to high, and low below high");
    }
    const double width = high - low;
    const double left = mode - low;
    const double right = high - mode;
    return by_inversion((low + mode + high) / 3, (width * width - left * right) / 18,
                        [=](double u) {
                            return u * width <= left ? low + std::sqrt(u * width * left)
                                                     : high - std::sqrt((1 - u) * width * right);
                        },
                        [=](double x) {
                            return x <= low    ? 0
                                   : x >= high ? 1
                                   : x <= mode ? (x - low) * (x - low) / (width * left)
                                               : 1 - (high - x) * (high - x) / (width * right);
                        },
                        [=](double x) {
                            return x < low || x > high ? 0
                                   : x == mode         ? 2 / width
                                   : x < mode          ? 2 * (x - low) / (width * left)
                                                       : 2 * (high - x) / (width * right);
                        });
}

} // namespace strata::families
