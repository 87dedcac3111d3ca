/// Decodes the instructions of RV64GC.
#pragma once

#include <strata/traces/records.hpp>

#include <string>

namespace strata::riscv {

// clang-format off
enum class Operation : std::uint8_t {
    // The second operand of an arithmetic operation is a register or an immediate.
    add, sub, sll, slt, sltu, bit_xor, srl, sra, bit_or, bit_and, addw, subw, sllw, srlw, sraw,
    mul, mulh, mulhsu, mulhu, mulw, div, divu, rem, remu, divw, divuw, remw, remuw,
    beq, bne, blt, bge, bltu, bgeu,
    lb, lh, lw, ld, lbu, lhu, lwu, flw, sb, sh, sw, sd,
    fadd, fsub, fmin, fmax, fsgnj, fsgnjn, fsgnjx, feq, flt, fle, fclass, to_integer, from_integer,
    to_other_format, move_to_integer, move_from_integer, fmul, fmadd, fmsub, fnmsub, fnmadd, fdiv,
    fsqrt,
    lr, sc, amoswap, amoadd, amoxor, amoand, amoor, amomin, amomax, amominu, amomaxu,
    jal, jalr, csrrw, csrrs, csrrc, fence, fence_i, ecall, ebreak, illegal,
};
// clang-format on

constexpr bool is_arithmetic(Operation operation) {
    return operation <= Operation::remuw;
}
constexpr bool is_conditional(Operation operation) {
    return operation >= Operation::beq && operation <= Operation::bgeu;
}
constexpr bool is_load(Operation operation) {
    return operation >= Operation::lb && operation <= Operation::flw;
}
constexpr bool is_store(Operation operation) {
    return operation >= Operation::sb && operation <= Operation::sd;
}
constexpr bool is_float(Operation operation) {
    return operation >= Operation::fadd && operation <= Operation::fsqrt;
}
constexpr bool is_atomic(Operation operation) {
    return operation >= Operation::lr && operation <= Operation::amomaxu;
}

/// The number of bytes that a load or a store accesses.
constexpr unsigned bytes_of(Operation operation) {
    constexpr std::array<unsigned, 12> sizes{1, 2, 4, 8, 1, 2, 4, 4, 1, 2, 4, 8};
    return sizes[static_cast<unsigned>(operation) - static_cast<unsigned>(Operation::lb)];
}

/// One register file holds the integer registers and then the floating-point ones.
inline constexpr Register return_address = 1;
inline constexpr Register stack_pointer = 2;
inline constexpr Register first_float = 32;
inline constexpr Register x0_sink = 64; ///< takes what is written to x0

struct Decoded {
    Operation operation = Operation::illegal;
    Register rd = x0_sink;
    Register rs1 = 0;
    Register rs2 = 0;
    Register rs3 = 0;
    std::uint8_t length = 4;
    std::uint8_t rounding = 0;
    bool has_immediate = false;
    std::uint32_t word = 0; ///< the 32-bit encoding, even of a compressed instruction
    /// With `auipc`, branches and `jal`, the instruction's address is already added.
    std::uint64_t immediate = 0;

    /// Whether a floating-point or atomic operation works on 64 bits.
    bool is_double() const { return (word >> (is_atomic(operation) ? 12 : 25) & 1) != 0; }
};

/// `bits` starts with an instruction of either length.
Decoded decode(std::uint32_t bits, Address address);

/// The 32-bit form of a compressed instruction; 0 if it is illegal.
std::uint32_t expand(std::uint16_t compressed);

/// The record that the core gets for the instruction. A branch is recorded as not taken.
Instruction record_of(const Decoded& decoded, Address address);

/// Returns text such as "ld a0, 8(sp)". A compressed instruction is shown in its expanded form.
std::string disassemble(const Decoded& decoded);

/// The ABI names of the registers, indexed by their numbers in the register file.
std::vector<std::string> register_names();

} // namespace strata::riscv
