/// Reads each kind of block's operands.
#pragma once

#include <strata/queueing/gpss/compiler/parser.hpp>
#include <strata/queueing/gpss/compiler/statements.hpp>

namespace strata::gpss {

/// Compiles a block, or a control statement that has a block of the same operands, such as LET and
/// BLET. Throws `Error` with the cause.
Instruction compile_block(const Statement& statement, const Parser& parser);

} // namespace strata::gpss
