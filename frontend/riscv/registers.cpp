#include <strata/frontend/riscv/registers.hpp>
#include <strata/frontend/riscv/soft_float.hpp>

#include <bit>
#include <cmath>
#include <limits>
#include <optional>

namespace strata::riscv {
namespace {

using Bits = SoftFloat::Bits;
using enum Operation;

/// A single-precision value that is not NaN-boxed counts as the canonical NaN.
Bits unboxed(Bits value, bool is_double) {
    return is_double ? value : value >= nan_box ? value - nan_box : 0x7fc00000;
}

Bits float_result(const Decoded& decoded, const Registers& registers, SoftFloat& unit) {
    const bool wide = decoded.is_double();
    const std::uint64_t raw = registers.file[decoded.rs1];
    const Bits a = unboxed(raw, wide);
    const Bits b = unboxed(registers.file[decoded.rs2], wide);
    const Bits c = unboxed(registers.file[decoded.rs3], wide);
    const Bits sign = unit.sign_bit();
    // These two bits matter only to conversions.
    const bool is_signed = (decoded.word >> 20 & 1) == 0;
    const bool is_long = (decoded.word >> 21 & 1) != 0;
    // clang-format off
    switch (decoded.operation) {
    case Operation::fadd: return unit.add(a, b);
    case Operation::fsub: return unit.add(a, b ^ sign);
    case Operation::fmul: return unit.multiply(a, b);
    case Operation::fdiv: return unit.divide(a, b);
    case Operation::fsqrt: return unit.square_root(a);
    case fmadd: return unit.multiply_add(a, b, c);
    case fmsub: return unit.multiply_add(a, b, c ^ sign);
    case fnmsub: return unit.multiply_add(a ^ sign, b, c);
    case fnmadd: return unit.multiply_add(a ^ sign, b, c ^ sign);
    case Operation::fmin: return unit.min_or_max(a, b, false);
    case Operation::fmax: return unit.min_or_max(a, b, true);
    case fsgnj: return (a & ~sign) | (b & sign);
    case fsgnjn: return (a & ~sign) | (~b & sign);
    case fsgnjx: return a ^ (b & sign);
    case feq: return unit.compare(a, b, true) == 0;
    case flt: return unit.compare(a, b, false) < 0;
    case fle: return unit.compare(a, b, false) <= 0;
    case fclass: return Bits{1} << unit.classify(a);
    case to_other_format: return unit.from_other_format(unboxed(raw, !wide));
    case to_integer:
        return is_long ? unit.to_integer(a, 64, is_signed)
                       : extend_word(unit.to_integer(a, 32, is_signed));
    case from_integer:
        return unit.from_integer(is_long ? raw : is_signed ? extend_word(raw) : raw & ~nan_box,
                                 is_signed);
    default: return wide ? raw : extend_word(raw); // a move, either way
    }
    // clang-format on
}

/// Computes the result on the host's FPU, which is several times faster than soft float. That
/// result is right when rounding is to nearest, and within the normal range it raises no flag but
/// `inexact`.
template <class Float, class Word>
std::optional<Bits> host_fpu_result(const Decoded& decoded, const Registers& registers) {
    const auto value = [&](Register name) {
        return std::bit_cast<Float>(
            static_cast<Word>(unboxed(registers.file[name], sizeof(Float) == 8)));
    };
    const Float a = value(decoded.rs1);
    const Float b = value(decoded.rs2);
    Float result = 0;
    // clang-format off
    switch (decoded.operation) {
    case Operation::fadd: result = a + b; break;
    case Operation::fsub: result = a - b; break;
    case Operation::fmul: result = a * b; break;
    case Operation::fdiv: result = a / b; break;
    case fmadd: result = std::fma(a, b, value(decoded.rs3)); break;
    case fmsub: result = std::fma(a, b, -value(decoded.rs3)); break;
    case fnmsub: result = std::fma(-a, b, value(decoded.rs3)); break;
    case fnmadd: result = std::fma(-a, b, -value(decoded.rs3)); break;
    default: break;
    }
    // clang-format on
    return std::isfinite(result) && std::abs(result) > std::numeric_limits<Float>::min()
               ? std::optional<Bits>(std::bit_cast<Word>(result))
               : std::nullopt;
}

} // namespace

bool execute_float(const Decoded& decoded, Registers& registers) {
    constexpr unsigned dynamic = 7;
    const unsigned mode = decoded.rounding == dynamic ? registers.rounding : decoded.rounding;
    if (mode > static_cast<unsigned>(Rounding::nearest_away)) {
        return false;
    }
    SoftFloat unit(decoded.is_double(), static_cast<Rounding>(mode));
    std::optional<Bits> known;
    if (static_cast<Rounding>(mode) == Rounding::nearest_even &&
        (registers.float_flags & SoftFloat::inexact) != 0) {
        known = decoded.is_double() ? host_fpu_result<double, std::uint64_t>(decoded, registers)
                                    : host_fpu_result<float, std::uint32_t>(decoded, registers);
    }
    const Bits result = known ? *known : float_result(decoded, registers, unit);
    const bool boxes = decoded.rd >= first_float && !decoded.is_double();
    registers.file[decoded.rd] = result | (boxes ? nan_box : 0);
    registers.float_flags |= unit.flags();
    return true;
}

bool execute_csr(const Decoded& decoded, Registers& registers) {
    constexpr unsigned fflags = 1, frm = 2, fcsr = 3, cycle = 0xc00, instret = 0xc02;
    const unsigned number = decoded.word >> 20;
    if (number >= cycle && number <= instret) {
        // `cycle`, `time` and `instret` all count instructions, so that a program's path does not
        // depend on the simulated machine.
        const bool writes = decoded.operation == csrrw || (decoded.word >> 15 & 31) != 0;
        registers.file[writes ? x0_sink : decoded.rd] = registers.retired;
        return !writes;
    }
    if (number < fflags || number > fcsr) {
        return false;
    }
    const unsigned shift = number == frm ? 5 : 0;
    const unsigned mask = number == fflags ? 0x1f : number == frm ? 0xe0 : 0xff;
    const unsigned all = registers.rounding << 5 | registers.float_flags;
    const std::uint64_t source =
        decoded.has_immediate ? decoded.immediate : registers.file[decoded.rs1];
    const unsigned given = static_cast<unsigned>(source) << shift & mask;
    const unsigned next = decoded.operation == csrrw   ? (all & ~mask) | given
                          : decoded.operation == csrrs ? all | given
                                                       : all & ~given;
    registers.rounding = next >> 5;
    registers.float_flags = next & 0x1f;
    registers.file[decoded.rd] = (all & mask) >> shift;
    return true;
}

} // namespace strata::riscv
