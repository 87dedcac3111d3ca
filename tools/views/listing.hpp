/// An instruction in words.
#pragma once

#include <strata/traces/records.hpp>

#include <string>

namespace strata {

/// Its kind of branch if it is one, or else its class.
std::string_view operation_of(const Instruction& instruction);

/// "r3 r4"
std::string register_list(std::span<const Register> registers);

/// "load r2 <- r6"
std::string describe(const Instruction& instruction);

} // namespace strata
