/// The mnemonics that a listing may use: the textbooks' own, and the usual ones of MIPS and RISC-V.
#pragma once

#include <strata/frontend/riscv/decoder.hpp>

#include <optional>

namespace strata::listing {

/// How an instruction's operands are laid out.
enum class Form : std::uint8_t {
    arithmetic, ///< `d, a, b`, or `d, b`, which reads its destination too
    unary,      ///< `d, b`
    upper,      ///< `lui`
    fused,      ///< `d, a, b, c`
    from_hi_lo, ///< `d`, from MIPS's HI or LO
    load,
    store,
    branch, ///< `a, b, label`, or `a, label` against 0
    jump,
    call,
    nothing,
    system, ///< a system call
    halt,
};

struct Mnemonic {
    Form form;
    InstructionClass kind = InstructionClass::integer;
    /// The operation to compute or compare by, or the extension of a load. Floating-point values
    /// are not computed.
    riscv::Operation operation = riscv::Operation::add;
    bool reversed = false; ///< a comparison swaps its operands, and a result is inverted
    std::uint32_t size = 8;
};

/// `name` is in lower case.
std::optional<Mnemonic> mnemonic_named(const std::string& name);

/// Returns the 32-bit form of an operation, or the operation itself if it has none.
riscv::Operation word_form(riscv::Operation operation);

/// Lists all mnemonics, for suggesting one in an error message.
std::vector<std::string> mnemonic_names();

} // namespace strata::listing
