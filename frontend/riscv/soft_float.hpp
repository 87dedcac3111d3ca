/// IEEE 754 arithmetic in integers, with every rounding mode and flag.
#pragma once

#include <cstdint>

namespace strata::riscv {

/// The rounding modes have RISC-V's encodings, as the exception flags do.
enum class Rounding : std::uint8_t { nearest_even, to_zero, down, up, nearest_away };

/// Operands and results are the bit patterns of one format. A NaN result is the canonical NaN, and
/// tininess is detected after rounding.
class SoftFloat {
public:
    using Bits = std::uint64_t;
    static constexpr unsigned inexact = 1, underflow = 2, overflow = 4, by_zero = 8, invalid = 16;

    SoftFloat(bool is_double, Rounding rounding)
        : fraction_bits_(is_double ? 52 : 23), bias_(is_double ? 1023 : 127), rounding_(rounding) {}

    unsigned flags() const { return flags_; }
    Bits sign_bit() const { return Bits(2 * bias_ + 2) << fraction_bits_; }
    Bits canonical_nan() const { return infinity() | Bits{1} << (fraction_bits_ - 1); }

    Bits add(Bits a, Bits b);
    Bits multiply(Bits a, Bits b);
    Bits multiply_add(Bits a, Bits b, Bits c);
    Bits divide(Bits a, Bits b);
    Bits square_root(Bits a);
    Bits min_or_max(Bits a, Bits b, bool greatest);

    /// Returns -1, 0 or 1, or 2 if the operands are unordered. Unless `quiet`, any NaN raises
    /// `invalid`.
    int compare(Bits a, Bits b, bool quiet);
    /// Returns the index of the bit that `fclass` sets.
    unsigned classify(Bits a) const;

    /// A value out of range saturates. A 32-bit result is not yet sign-extended.
    std::uint64_t to_integer(Bits a, unsigned width, bool is_signed);
    Bits from_integer(std::uint64_t value, bool is_signed);
    Bits from_other_format(Bits a);

private:
    __extension__ using Wide = unsigned __int128;
    enum class Kind : std::uint8_t { zero, finite, infinite, quiet_nan, signalling_nan };

    /// A finite number is `significand` times two to the `exponent`. The lowest bit may be a sticky
    /// bit, which stands for any bits that were shifted out.
    struct Number {
        Kind kind;
        bool negative;
        int exponent = 0;
        Wide significand = 0;

        bool is_nan() const { return kind >= Kind::quiet_nan; }
    };

    Bits infinity() const { return Bits(2 * bias_ + 1) << fraction_bits_; }
    Number unpack(Bits bits) const;
    Bits pack(const Number& number);
    Number sum(Number a, Number b) const;
    static Number product(const Number& a, const Number& b);
    static Number nan_of(const Number& a, const Number& b);
    Wide shift_rounding(const Number& number, int shift, bool& exact) const;

    int fraction_bits_;
    int bias_;
    Rounding rounding_;
    unsigned flags_ = 0;
};

} // namespace strata::riscv
