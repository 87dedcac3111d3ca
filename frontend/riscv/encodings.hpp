/// The table that both the decoder and the disassembler follow.
#pragma once

#include <strata/frontend/riscv/decoder.hpp>

namespace strata::riscv {

struct Encoding {
    std::string_view name; ///< `?` stands for the letter of the width or the format
    /// A letter for each operand: d, s, t for rd, rs1, rs2, in capitals if floating-point, and R
    /// for rs3; i an immediate, h a shift, u an upper one and p that from the pc; o and q the
    /// address of a load and of a store, a that of an atomic; b and j targets; c a CSR, z a
    /// five-bit immediate; m a rounding mode.
    std::string_view operands;
    Operation operation;
    std::uint32_t match;
    std::uint32_t mask;
};

/// Returns null if `word` is not a valid instruction.
const Encoding* encoding_of(std::uint32_t word);

} // namespace strata::riscv
