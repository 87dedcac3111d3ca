/// The lists of values that GETLIST reads and PUTPIC prints.
#pragma once

#include <strata/queueing/gpss/engine/state.hpp>

namespace strata::gpss {

/// Evaluates a PUTPIC's list. Throws `Error` with the cause alone.
std::vector<double> values_of_list(const Instruction& statement, State& state);

/// Carries out a GETLIST or a BGETLIST. Returns its END= exit if the file has too few values, its
/// ERR= exit if a value is unreadable, and otherwise null. Throws `Error` with the cause alone if
/// the statement lacks the exit that it needs.
const Expression* read_list(const Instruction& statement, State& state);

/// Carries out a CLOSE or a BCLOSE, after which its files are read from their start again.
void close_files(const Instruction& statement, State& state);

} // namespace strata::gpss
