/// Turns the text of a listing into statements that can be run.
#pragma once

#include <strata/frontend/listing/mnemonics.hpp>
#include <strata/frontend/listing/sparse_memory.hpp>
#include <strata/traces/code_map.hpp>
#include <strata/traces/input/input.hpp>

namespace strata::listing {

/// Statement n lies at address 4n.
inline constexpr Address statement_size = 4;

/// A register's value plus a constant. Register 0 always holds 0, and stands for none.
struct Operand {
    Register name = 0;
    std::uint64_t constant = 0;
};

struct Statement {
    Mnemonic mnemonic;
    Register result = 0;
    Register remainder = 0; ///< MIPS's HI, which a multiply or a divide of two operands sets too
    Operand first;          ///< of a load or a store, the address
    Operand second;
    Operand target;
    Instruction record;
    CodeNote note;
};

struct Assembly {
    std::vector<Statement> statements;
    std::vector<std::string> register_names;
    std::vector<std::string> warnings;
    SparseMemory memory;
    Address entry = 0;
    bool is_mips = false;
};

/// Throws `Error`, which gives the line.
Assembly assemble(Input input);

/// How many of the first lines are statements, and how many are something else.
std::pair<int, int> survey(Bytes head);

} // namespace strata::listing
