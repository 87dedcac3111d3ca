/// The mnemonics that a listing may use: the textbooks' own, and the usual ones of MIPS and RISC-V.
#pragma once

#include <strata/frontend/riscv/decoder.hpp>

#include <optional>

namespace strata::listing {

/// How an instruction's operands are laid out.
enum class Form : std::uint8_t {
    arithmetic,   ///< `d, a, b`, or `d, b`, which reads its destination too
    unary,        ///< `d, b`
    upper,        ///< `lui`
    fused,        ///< `d, a, b, c`
    from_special, ///< `d`, from MIPS's HI or LO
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
    /// What is computed or compared, or how a load is extended. Floating-point values are not
    /// worked out.
    riscv::Operation operation = riscv::Operation::add;
    bool reversed = false; ///< a comparison swaps its operands, and a result is inverted
    std::uint32_t size = 8;
};

/// `name` is in lower case.
std::optional<Mnemonic> mnemonic_named(const std::string& name);

/// The 32-bit form of an operation, or itself if it has none.
riscv::Operation on_words(riscv::Operation operation);

/// For suggestions.
std::vector<std::string> mnemonic_names();

} // namespace strata::listing
