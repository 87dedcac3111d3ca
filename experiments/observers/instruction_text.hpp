/// An instruction in words.
#pragma once

#include <strata/traces/code_map.hpp>

#include <string>

namespace strata {

/// Its kind of branch if it is one, or else its class.
std::string_view operation_of(const Instruction& instruction);

/// "r3 r4"
std::string register_list(std::span<const Register> registers);

/// Its disassembly, or without that "load r2 <- r6".
std::string describe(const Instruction& instruction, const CodeMap& code);

} // namespace strata
