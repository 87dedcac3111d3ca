/// Finds the operands that GPSS/H takes for a comment, because a blank stands before them.
#pragma once

#include <strata/queueing/gpss/compiler/statements.hpp>
#include <strata/queueing/gpss/compiler/symbols.hpp>

namespace strata::gpss {

/// Moves the rest of a LET's or a BLET's formula, such as the `+ 1` of `&N = &N + 1`, from its
/// comment to its operand.
void complete_assignment(Statement& statement, const Symbols& symbols);

/// The start of the statement's comment if it reads as more operands, and otherwise nothing.
std::string operands_in_comment(const Statement& statement, const Symbols& symbols);

} // namespace strata::gpss
