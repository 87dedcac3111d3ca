/// A logarithm with no branch, table or call, so that the compiler can vectorise it.
#pragma once

#include <bit>
#include <cstdint>
#include <numbers>

namespace strata {

/// `x` must be positive and not subnormal. The result is within three units in the last place of
/// `std::log`.
inline double plain_log(double x) {
    // x is m 2^e, with m between the roots of a half and of two.
    constexpr auto root_half = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
    constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
    const auto bits = std::bit_cast<std::uint64_t>(x);
    const std::uint64_t biased = (bits + (one - root_half)) >> 52;
    const auto m = std::bit_cast<double>(bits - (biased << 52) + one);
    const double e =
        std::bit_cast<double>(biased | std::bit_cast<std::uint64_t>(0x1p52)) - (0x1p52 + 1023);

    // log m = 2 (s + s^3/3 + s^5/5 + ...), where s^2 is under 0.03.
    const double s = (m - 1) / (m + 1);
    const double s2 = s * s;
    const double s4 = s2 * s2;
    const double odd = 2. / 3 + s4 * (2. / 7 + s4 * (2. / 11 + s4 * (2. / 15 + s4 * (2. / 19))));
    const double even = 2. / 5 + s4 * (2. / 9 + s4 * (2. / 13 + s4 * (2. / 17)));
    return e * std::numbers::ln2 + (2 * s + s * (s2 * odd + s4 * even));
}

} // namespace strata
