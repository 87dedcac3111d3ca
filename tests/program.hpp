/// Streams of instructions held in memory, written by hand or at random.
#pragma once

#include "property.hpp"
#include <strata/traces/records.hpp>

namespace strata::test {

inline constexpr RegisterRoles roles{.stack_pointer = 1, .instruction_pointer = 2};

struct Program {
    std::vector<Instruction> instructions;
    std::vector<Reference> references;

    Records records() const { return {instructions, references}; }
    bool operator==(const Program&) const = default;

    /// Appends an instruction, four bytes after the last or at its target.
    Instruction& add(InstructionClass kind, Register destination = no_register,
                     Register source = no_register);
    void load(Register destination, Address address, Register source = no_register);
    void store(Address address, Register source = no_register);
    /// Not taken if `target` is 0.
    void branch(BranchKind kind, Address target, Register source = no_register);
};

/// Loops, calls and jumps over a little code, with every class, up to the most registers and
/// operands that a record holds, and addresses that often meet.
Program random_program(Dice& dice, std::size_t length);

} // namespace strata::test
