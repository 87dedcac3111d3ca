// An invalid operation yields a signalling NaN within this file, and packing one raises the flag.
#include <strata/frontend/riscv/soft_float.hpp>

#include <algorithm>
#include <bit>
#include <cmath>

namespace strata::riscv {
namespace {

template <class Wide>
int width_of(Wide value) {
    const auto high = static_cast<std::uint64_t>(value >> 64);
    return high != 0 ? 128 - std::countl_zero(high)
                     : 64 - std::countl_zero(static_cast<std::uint64_t>(value));
}

/// Normalises the significand to exactly `width` bits.
template <class Number>
void normalise(Number& number, int width) {
    const int shift = width - width_of(number.significand);
    number.significand <<= shift;
    number.exponent -= shift;
}

} // namespace

inline SoftFloat::Number SoftFloat::unpack(Bits bits) const {
    const bool negative = (bits & sign_bit()) != 0;
    const Bits hidden = Bits{1} << fraction_bits_;
    const Bits fraction = bits & (hidden - 1);
    const auto field = static_cast<int>((bits & infinity()) >> fraction_bits_);
    if (field == 2 * bias_ + 1) {
        const Kind nan = fraction >= hidden / 2 ? Kind::quiet_nan : Kind::signalling_nan;
        return {fraction == 0 ? Kind::infinite : nan, negative};
    }
    return {field == 0 && fraction == 0 ? Kind::zero : Kind::finite, negative,
            std::max(field, 1) - bias_ - fraction_bits_, fraction | (field == 0 ? 0 : hidden)};
}

inline SoftFloat::Wide SoftFloat::shift_rounding(const Number& number, int shift,
                                                 bool& exact) const {
    exact = true;
    if (shift <= 0) {
        return number.significand << -shift;
    }
    // A significand has at most 127 bits, so a longer shift leaves less than half a unit in the
    // last place.
    const Wide kept = shift > 127 ? 0 : number.significand >> shift;
    const Wide lost = shift > 127 ? Wide{1} : number.significand << (128 - shift);
    const Wide half = Wide{1} << 127;
    exact = lost == 0;
    switch (rounding_) {
    case Rounding::nearest_even:
        return kept + ((lost | (kept & 1)) > half ? 1 : 0);
    case Rounding::nearest_away:
        return kept + (lost >= half ? 1 : 0);
    default:
        return kept + (!exact && rounding_ == (number.negative ? Rounding::down : Rounding::up));
    }
}

inline SoftFloat::Bits SoftFloat::pack(const Number& number) {
    const Bits sign = number.negative ? sign_bit() : 0;
    if (number.kind != Kind::finite) {
        flags_ |= number.kind == Kind::signalling_nan ? invalid : 0;
        return number.is_nan() ? canonical_nan()
                               : sign | (number.kind == Kind::zero ? 0 : infinity());
    }
    const int least = 1 - bias_;
    const int top = number.exponent + width_of(number.significand) - 1;
    const int scale = std::clamp(top, least, bias_ + 1);
    bool exact = true;
    const Wide kept =
        shift_rounding(number, std::max(top, least) - fraction_bits_ - number.exponent, exact);
    // The hidden bit, and any carry out of the rounding, add themselves to the exponent.
    const Bits bits = (Bits(scale - least) << fraction_bits_) + static_cast<Bits>(kept);
    if (bits >= infinity()) {
        flags_ |= overflow | inexact;
        const bool to_largest_finite =
            rounding_ == Rounding::to_zero ||
            rounding_ == (number.negative ? Rounding::up : Rounding::down);
        return sign | (infinity() - (to_largest_finite ? 1 : 0));
    }
    flags_ |= exact ? 0 : inexact;
    if (!exact && top < least) {
        const Wide unbounded =
            shift_rounding(number, top - fraction_bits_ - number.exponent, exact);
        flags_ |= top + static_cast<int>(unbounded >> (fraction_bits_ + 1)) < least ? underflow : 0;
    }
    return sign | bits;
}

SoftFloat::Number SoftFloat::nan_of(const Number& a, const Number& b) {
    return {std::max(a.kind, b.kind), false};
}

inline SoftFloat::Number SoftFloat::sum(Number a, Number b) const {
    const Number cancelled{Kind::zero, rounding_ == Rounding::down};
    if (a.kind != Kind::finite || b.kind != Kind::finite) {
        if (a.kind == b.kind && a.negative != b.negative && !a.is_nan()) {
            return a.kind == Kind::zero ? cancelled : Number{Kind::signalling_nan, false};
        }
        return a.kind > b.kind ? a : b;
    }
    normalise(a, 126);
    normalise(b, 126);
    if (std::pair(a.exponent, a.significand) < std::pair(b.exponent, b.significand)) {
        std::swap(a, b);
    }
    const int shift = std::min(a.exponent - b.exponent, 127);
    const Wide aligned =
        b.significand >> shift | (b.significand >> shift << shift != b.significand);
    a.significand += a.negative == b.negative ? aligned : -aligned;
    return a.significand == 0 ? cancelled : a;
}

inline SoftFloat::Number SoftFloat::product(const Number& a, const Number& b) {
    const auto [lesser, greater] = std::minmax(a.kind, b.kind);
    const Kind kind = lesser == Kind::zero && greater == Kind::infinite ? Kind::signalling_nan
                      : greater == Kind::finite                         ? lesser
                                                                        : greater;
    return {kind, a.negative != b.negative, a.exponent + b.exponent,
            Wide{static_cast<Bits>(a.significand)} * static_cast<Bits>(b.significand)};
}

SoftFloat::Bits SoftFloat::add(Bits a, Bits b) {
    return pack(sum(unpack(a), unpack(b)));
}

SoftFloat::Bits SoftFloat::multiply(Bits a, Bits b) {
    return pack(product(unpack(a), unpack(b)));
}

SoftFloat::Bits SoftFloat::multiply_add(Bits a, Bits b, Bits c) {
    return pack(sum(product(unpack(a), unpack(b)), unpack(c)));
}

SoftFloat::Bits SoftFloat::divide(Bits a, Bits b) {
    Number top = unpack(a);
    Number bottom = unpack(b);
    const bool negative = top.negative != bottom.negative;
    if (top.is_nan() || bottom.is_nan()) {
        return pack(nan_of(top, bottom));
    }
    if (top.kind != Kind::finite || bottom.kind != Kind::finite) {
        flags_ |= top.kind == Kind::finite && bottom.kind == Kind::zero ? by_zero : 0;
        const Kind kind = top.kind < bottom.kind ? Kind::zero : Kind::infinite;
        return pack({top.kind == bottom.kind ? Kind::signalling_nan : kind, negative});
    }
    normalise(top, 126);
    normalise(bottom, 64);
    const Wide quotient = top.significand / bottom.significand;
    return pack({Kind::finite, negative, top.exponent - bottom.exponent,
                 quotient | (quotient * bottom.significand != top.significand)});
}

SoftFloat::Bits SoftFloat::square_root(Bits a) {
    Number number = unpack(a);
    if (number.negative && number.kind != Kind::zero && !number.is_nan()) {
        return pack({Kind::signalling_nan, false});
    }
    if (number.kind != Kind::finite) {
        return pack(number);
    }
    normalise(number, 116);
    normalise(number, 116 + (number.exponent & 1));
    // One Newton step from the host's estimate lands on the root or just above it.
    auto root = static_cast<Wide>(std::sqrt(static_cast<double>(number.significand)));
    for (root = (root + number.significand / root) / 2; root * root > number.significand;) {
        --root;
    }
    return pack(
        {Kind::finite, false, number.exponent / 2, root | (root * root != number.significand)});
}

int SoftFloat::compare(Bits a, Bits b, bool quiet) {
    if (const Number worst = nan_of(unpack(a), unpack(b)); worst.is_nan()) {
        flags_ |= !quiet || worst.kind == Kind::signalling_nan ? invalid : 0;
        return 2;
    }
    const auto rank = [this](Bits bits) {
        const auto size = static_cast<std::int64_t>(bits & ~sign_bit());
        return (bits & sign_bit()) != 0 ? -size : size;
    };
    return int{rank(a) > rank(b)} - int{rank(a) < rank(b)};
}

SoftFloat::Bits SoftFloat::min_or_max(Bits a, Bits b, bool greatest) {
    const int order = compare(a, b, true);
    if (order == 2) {
        return !unpack(a).is_nan() ? a : !unpack(b).is_nan() ? b : canonical_nan();
    }
    if (order == 0) {
        return greatest ? a & b : a | b; // this orders -0 below +0
    }
    return (order > 0) == greatest ? a : b;
}

unsigned SoftFloat::classify(Bits a) const {
    const Number number = unpack(a);
    if (number.is_nan()) {
        return number.kind == Kind::quiet_nan ? 9 : 8;
    }
    const unsigned size = static_cast<unsigned>(number.kind) + ((a & infinity()) != 0 ? 1 : 0);
    return number.negative ? 3 - size : 4 + size;
}

std::uint64_t SoftFloat::to_integer(Bits a, unsigned width, bool is_signed) {
    const Number number = unpack(a);
    const bool negative = number.negative && !number.is_nan();
    const Wide span = Wide{1} << (is_signed ? width - 1 : width);
    const Wide most = !negative ? span - 1 : is_signed ? span : 0;
    bool exact = true;
    Wide size = number.kind == Kind::zero ? 0 : most + 1;
    if (number.kind == Kind::finite && number.exponent < 64) {
        size = shift_rounding(number, -number.exponent, exact);
    }
    flags_ |= size > most ? invalid : exact ? 0 : inexact;
    const auto value = static_cast<std::uint64_t>(std::min(size, most));
    return negative ? -value : value;
}

SoftFloat::Bits SoftFloat::from_integer(std::uint64_t value, bool is_signed) {
    const bool negative = is_signed && static_cast<std::int64_t>(value) < 0;
    const std::uint64_t size = negative ? -value : value;
    return pack({value == 0 ? Kind::zero : Kind::finite, negative, 0, size});
}

SoftFloat::Bits SoftFloat::from_other_format(Bits a) {
    return pack(SoftFloat(fraction_bits_ == 23, rounding_).unpack(a));
}

} // namespace strata::riscv
