#include <strata/experiments/results/numbers.hpp>

#include <fmt/core.h>

#include <cmath>

namespace strata {
namespace {

int magnitude(double value) {
    return static_cast<int>(std::floor(std::log10(std::abs(value))));
}

} // namespace

std::string format_real(double value, int digits) {
    const bool large = std::isfinite(value) && value != 0 && magnitude(value) >= digits - 1 &&
                       magnitude(value) < 12;
    return large ? fmt::format("{:.0f}", value) : fmt::format("{:.{}g}", value, digits);
}

std::string to_suit(double value, double half_width) {
    if (half_width <= 1e-9 * std::abs(value) || !std::isfinite(value + half_width)) {
        return format_real(value);
    }
    const int decimals = 1 - magnitude(half_width);
    if (decimals > 9 || decimals < -9) {
        return fmt::format("{:.{}e}", value,
                           value == 0 ? 0 : std::max(1, magnitude(value) + decimals));
    }
    return fmt::format("{:.{}f}", value, std::max(0, decimals));
}

double half_width_of(const Result& result, const std::string& name) {
    const auto found = result.intervals.find(name);
    if (found == result.intervals.end()) {
        return 0;
    }
    const double value = result.number(name);
    const double half = std::max(value - found->second[0], found->second[1] - value);
    return half <= 1e-9 * std::abs(value) ? 0 : half;
}

std::string with_interval(const Result& result, const std::string& name, double scale) {
    if (const Statistic* const statistic = result.find(name);
        statistic != nullptr && statistic->value.is_undefined()) {
        return "-";
    }
    const double half = scale * half_width_of(result, name);
    return to_suit(scale * result.number(name), half) +
           (half > 0 ? " +- " + to_suit(half, half) : "");
}

} // namespace strata
