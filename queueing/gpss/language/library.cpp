#include <strata/kernel/error.hpp>
#include <strata/kernel/special_functions.hpp>
#include <strata/queueing/gpss/language/library.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata::gpss {
namespace {

using Source = RandomStream&;
using Arguments = const double*;

[[noreturn]] void refuse(const char* what, const char* must, double value) {
    throw Error(fmt::format("the distribution's {} is {:g}, and must be {}", what, value, must));
}

double positive(double value, const char* what) {
    if (!(value > 0)) [[unlikely]] {
        refuse(what, "above 0", value);
    }
    return value;
}

double not_negative(double value, const char* what) {
    if (!(value >= 0)) [[unlikely]] {
        refuse(what, "0 or more", value);
    }
    return value;
}

double width(double low, double high) {
    return not_negative(high - low, "maximum less its minimum");
}

double exponential(Source source) {
    return -std::log(source.uniform());
}

double normal(Source source) {
    return normal_quantile(source.uniform());
}

double normal(Source source, Arguments a) {
    return a[1] + not_negative(a[2], "deviation") * normal(source);
}

double laplace(Source source) {
    const double u = source.uniform();
    return u < 0.5 ? std::log(2 * u) : -std::log(2 - 2 * u);
}

double odds(Source source) {
    const double u = source.uniform();
    return u / (1 - u);
}

double gamma(Source source, double shape) {
    return source.sample(fmt::format("gamma({}, 1)", positive(shape, "shape")));
}

double beta(Source source, double first, double second) {
    const double part = gamma(source, first);
    return part / (part + gamma(source, second));
}

double triangular(Source source, double low, double mode, double high) {
    return source.sample(fmt::format("triangular({}, {}, {})", low, mode, high));
}

double poisson(Source source, Arguments a) {
    return not_negative(a[1], "mean") == 0 ? 0 : source.sample(fmt::format("poisson({})", a[1]));
}

double whole_uniform(Source source, Arguments a) {
    return std::trunc(a[1]) +
           std::floor(source.uniform() * (width(std::trunc(a[1]), std::trunc(a[2])) + 1));
}

/// Draws the number of failures before the first success.
double failures(Source source, double chance) {
    if (chance <= 0 || chance > 1) {
        refuse("probability", "above 0 and at most 1", chance);
    }
    return std::floor(exponential(source) / -std::log1p(-chance));
}

double geometric(Source source, Arguments a) {
    return failures(source, a[1]);
}

std::uint64_t trials(double count) {
    if (count < 0 || count > 1e6) {
        refuse("count", "from 0 to 1,000,000", count);
    }
    return static_cast<std::uint64_t>(count);
}

double binomial(Source source, Arguments a) {
    double successes = 0;
    for (auto left = static_cast<double>(trials(a[1])); a[2] != 0; ++successes) {
        left -= failures(source, a[2]) + 1;
        if (left < 0) {
            break;
        }
    }
    return successes;
}

double negative_binomial(Source source, Arguments a) {
    double sum = 0;
    for (std::uint64_t left = trials(a[1]); left > 0; --left) {
        sum += failures(source, a[2]);
    }
    return sum;
}

/// Draws by Michael, Schucany and Haas's transformation.
double inverse_gaussian(Source source, Arguments a) {
    const double mean = positive(a[2], "scale");
    const double y = mean * std::pow(normal(source), 2) / positive(a[3], "shape");
    const double x = mean / (1 + y / 2 + std::sqrt(y + y * y / 4));
    return a[1] + (source.uniform() <= mean / (mean + x) ? x : mean * mean / x);
}

/// GPSS World's usual form: a location, a scale, and then any shape.
double placed(Arguments a, double standard) {
    return a[1] + not_negative(a[2], "scale") * standard;
}

double shaped(Arguments a, double standard) {
    return placed(a, std::pow(standard, 1 / positive(a[3], "shape")));
}

constexpr std::string_view scaled = "stream,location,scale";
constexpr std::string_view with_shape = "stream,location,scale,shape";

// clang-format off
constexpr auto all_functions = std::to_array<LibraryFunction>({
    {"RVEXPO", "stream,mean",
     [](Source s, Arguments a) { return not_negative(a[1], "mean") * exponential(s); }},
    {"RVNORM", "stream,mean,deviation", normal},
    {"RVTRI", "stream,minimum,mode,maximum",
     [](Source s, Arguments a) { return triangular(s, a[1], a[2], a[3]); }},
    {"RVUNI", "stream,mean,spread",
     [](Source s, Arguments a) { return a[1] + (2 * s.uniform() - 1) * a[2]; }},
    {"RVDUNI", "stream,minimum,maximum", whole_uniform},
    {"RVBETA", "stream,shape,shape", [](Source s, Arguments a) { return beta(s, a[1], a[2]); }},
    {"RVGAMA", "stream,shape,scale",
     [](Source s, Arguments a) { return positive(a[2], "scale") * gamma(s, a[1]); }},
    {"RVWEIB", "stream,shape,scale", [](Source s, Arguments a) {
         return positive(a[2], "scale") * std::pow(exponential(s), 1 / positive(a[1], "shape")); }},
    {"RVBIN", "stream,trials,probability", binomial},
    {"RVNBIN", "stream,successes,probability", negative_binomial},
    {"RVGEO", "stream,probability", geometric},
    {"RVPSSN", "stream,mean", poisson},
    {"BETA", "stream,minimum,maximum,shape,shape",
     [](Source s, Arguments a) { return a[1] + width(a[1], a[2]) * beta(s, a[3], a[4]); }},
    {"BINOMIAL", "stream,trials,probability", binomial},
    {"DUNIFORM", "stream,minimum,maximum", whole_uniform},
    {"EXPONENTIAL", scaled, [](Source s, Arguments a) { return placed(a, exponential(s)); }},
    {"EXTVALA", scaled, [](Source s, Arguments a) { return placed(a, -std::log(exponential(s))); }},
    {"EXTVALB", scaled, [](Source s, Arguments a) { return placed(a, std::log(exponential(s))); }},
    {"GAMMA", with_shape, [](Source s, Arguments a) { return placed(a, gamma(s, a[3])); }},
    {"GEOMETRIC", "stream,probability", geometric},
    {"INVGAUSS", with_shape, inverse_gaussian},
    {"INVWEIBULL", with_shape, [](Source s, Arguments a) { return shaped(a, 1 / exponential(s)); }},
    {"LAPLACE", scaled, [](Source s, Arguments a) { return placed(a, laplace(s)); }},
    {"LOGISTIC", scaled, [](Source s, Arguments a) { return placed(a, std::log(odds(s))); }},
    {"LOGLAPLACE", with_shape, [](Source s, Arguments a) { return shaped(a, std::exp(laplace(s))); }},
    {"LOGLOGIS", with_shape, [](Source s, Arguments a) { return shaped(a, odds(s)); }},
    {"LOGNORMAL", "stream,location,mu,sigma", [](Source s, Arguments a) {
         return a[1] + std::exp(a[2] + not_negative(a[3], "sigma") * normal(s)); }},
    {"NEGBINOM", "stream,successes,probability", negative_binomial},
    {"NORMAL", "stream,mean,deviation", normal},
    {"PARETO", "stream,minimum,shape", [](Source s, Arguments a) {
         return positive(a[1], "minimum") * std::exp(exponential(s) / positive(a[2], "shape")); }},
    {"PEARSON5", with_shape, [](Source s, Arguments a) { return placed(a, 1 / gamma(s, a[3])); }},
    {"PEARSON6", "stream,location,scale,shape,shape",
     [](Source s, Arguments a) { return placed(a, 1 / beta(s, a[4], a[3]) - 1); }},
    {"POISSON", "stream,mean", poisson},
    {"TRIANGULAR", "stream,minimum,maximum,mode",
     [](Source s, Arguments a) { return triangular(s, a[1], a[3], a[2]); }},
    {"UNIFORM", "stream,minimum,maximum",
     [](Source s, Arguments a) { return a[1] + width(a[1], a[2]) * s.uniform(); }},
    {"WEIBULL", with_shape, [](Source s, Arguments a) { return shaped(a, exponential(s)); }},
    {"ABS", "x", nullptr, [](double x) { return std::abs(x); }},
    {"ACOS", "x", nullptr, [](double x) { return std::acos(x); }},
    {"ASIN", "x", nullptr, [](double x) { return std::asin(x); }},
    {"ATAN", "x", nullptr, [](double x) { return std::atan(x); }},
    {"ATN", "x", nullptr, [](double x) { return std::atan(x); }},
    {"COS", "x", nullptr, [](double x) { return std::cos(x); }},
    {"EXP", "x", nullptr, [](double x) { return std::exp(x); }},
    {"FIX", "x", nullptr, [](double x) { return std::trunc(x); }},
    {"FLT", "x", nullptr, [](double x) { return x; }},
    {"INT", "x", nullptr, [](double x) { return std::trunc(x); }},
    {"LOG", "x", nullptr, [](double x) { return std::log(x); }},
    {"SIN", "x", nullptr, [](double x) { return std::sin(x); }},
    {"SQR", "x", nullptr, [](double x) { return std::sqrt(x); }},
    {"SQRT", "x", nullptr, [](double x) { return std::sqrt(x); }},
    {"TAN", "x", nullptr, [](double x) { return std::tan(x); }},
});
// clang-format on

} // namespace

RandomStream::RandomStream(std::uint64_t position, bool antithetic)
    : RandomStream(std::make_unique<Source>()) {
    source_->antithetic = antithetic;
    for (std::uint64_t leap = Source::multiplier; position > 0; position /= 2) {
        source_->x = position % 2 == 1 ? source_->x * leap % Source::modulus : source_->x;
        leap = leap * leap % Source::modulus;
    }
}

RandomStream::RandomStream(Stream stream, bool antithetic) : RandomStream(0, antithetic) {
    source_->other = std::move(stream);
}

double RandomStream::sample(const std::string& text) {
    constexpr std::size_t most_kept = 32;
    auto found = std::ranges::find(recent_, text, &Distribution::text);
    if (found == recent_.end()) {
        recent_.resize(recent_.size() % most_kept);
        found = recent_.insert(recent_.end(), Distribution::parse(text));
    }
    return found->sample(draws_);
}

std::span<const LibraryFunction> library_functions() {
    return all_functions;
}

} // namespace strata::gpss
