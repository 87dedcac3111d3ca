/// Reads each kind of block's operands.
#pragma once

#include <strata/queueing/gpss/compiler/parser.hpp>
#include <strata/queueing/gpss/compiler/statements.hpp>

namespace strata::gpss {

/// Compiles a block, or a LET or PUTPIC statement, whose operands are those of BLET and BPUTPIC.
/// Throws `Error` with the cause.
Instruction compile_block(const Statement& statement, const Parser& parser);

} // namespace strata::gpss
