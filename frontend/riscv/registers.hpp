/// A hart's architectural registers, and the instructions that need nothing but registers.
#pragma once

#include <strata/frontend/riscv/decoder.hpp>

namespace strata::riscv {

struct Registers {
    std::array<std::uint64_t, x0_sink + 1> file{};
    Address pc = 0;
    std::uint64_t retired = 0;
    unsigned float_flags = 0;
    unsigned rounding = 0;
};

/// A single-precision value is NaN-boxed: it fills the low half of a register, and the high half is
/// all ones.
inline constexpr std::uint64_t nan_box = ~std::uint64_t{0} << 32;

/// `execute_float` and `execute_csr` return false, and change nothing, if the instruction is
/// illegal.
bool execute_float(const Decoded& decoded, Registers& registers);
bool execute_csr(const Decoded& decoded, Registers& registers);

constexpr std::uint64_t extend_word(std::uint64_t value) {
    return static_cast<std::uint64_t>(static_cast<std::int32_t>(value));
}

/// Division never traps in RISC-V: a quotient by zero is all ones, and a quotient that overflows
/// wraps.
template <class Integer>
constexpr std::uint64_t divide(std::uint64_t dividend, std::uint64_t divisor, bool remainder) {
    const auto a = static_cast<Integer>(dividend);
    const auto b = static_cast<Integer>(divisor);
    std::uint64_t result = remainder ? dividend : ~std::uint64_t{0};
    if (std::is_signed_v<Integer> && b == static_cast<Integer>(-1)) {
        result = remainder ? 0 : -dividend;
    } else if (b != 0) {
        result = static_cast<std::uint64_t>(remainder ? a % b : a / b);
    }
    return sizeof(Integer) == 4 ? extend_word(result) : result;
}

/// The result of an arithmetic operation, or whether a conditional branch is taken.
[[gnu::always_inline]] constexpr std::uint64_t compute(Operation operation, std::uint64_t a,
                                                       std::uint64_t b) {
    __extension__ using Wide = unsigned __int128;
    using enum Operation;
    const auto signed_a = static_cast<std::int64_t>(a);
    const auto signed_b = static_cast<std::int64_t>(b);
    const auto high = [](Wide x, Wide y) { return static_cast<std::uint64_t>(x * y >> 64); };
    // clang-format off
    switch (operation) {
    case add: return a + b;
    case sub: return a - b;
    case sll: return a << b % 64;
    case srl: return a >> b % 64;
    case sra: return static_cast<std::uint64_t>(signed_a >> b % 64);
    case bit_xor: return a ^ b;
    case bit_or: return a | b;
    case bit_and: return a & b;
    case addw: return extend_word(a + b);
    case subw: return extend_word(a - b);
    case sllw: return extend_word(a << b % 32);
    case srlw: return extend_word(static_cast<std::uint32_t>(a) >> b % 32);
    case sraw: return static_cast<std::uint64_t>(static_cast<std::int32_t>(a) >> b % 32);
    case mul: return a * b;
    case mulw: return extend_word(a * b);
    case mulh: return high(static_cast<Wide>(signed_a), static_cast<Wide>(signed_b));
    case mulhsu: return high(static_cast<Wide>(signed_a), b);
    case mulhu: return high(a, b);
    case div: case rem: return divide<std::int64_t>(a, b, operation == rem);
    case divu: case remu: return divide<std::uint64_t>(a, b, operation == remu);
    case divw: case remw: return divide<std::int32_t>(a, b, operation == remw);
    case divuw: case remuw: return divide<std::uint32_t>(a, b, operation == remuw);
    case slt: case blt: return signed_a < signed_b;
    case sltu: case bltu: return a < b;
    case bge: return signed_a >= signed_b;
    case bgeu: return a >= b;
    case beq: return a == b;
    default: return a != b;
    }
    // clang-format on
}

/// Extends the zero-extended bytes that a load read to the value that it leaves in its register.
constexpr std::uint64_t loaded(Operation operation, std::uint64_t bytes) {
    if (operation < Operation::ld) {
        const unsigned rest = 64 - 8 * bytes_of(operation);
        return static_cast<std::uint64_t>(static_cast<std::int64_t>(bytes << rest) >> rest);
    }
    return operation == Operation::flw ? bytes | nan_box : bytes;
}

} // namespace strata::riscv
