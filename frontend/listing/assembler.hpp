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
    Register remainder = 0; ///< MIPS's HI, which a two-operand multiply or divide also writes
    Operand first;          ///< the address, for a load or a store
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

/// Counts the statements and the other lines at the start of a file, in that order.
std::pair<int, int> count_statements(Bytes head);

} // namespace strata::listing
