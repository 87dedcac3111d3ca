/// One line of a listing, taken apart.
#pragma once

#include <strata/traces/input/text_reader.hpp>
#include <strata/traces/records.hpp>

namespace strata::listing {

/// Integer registers come first, then floating-point ones, then MIPS's LO and HI.
inline constexpr Register first_float = 64, low = 128, high = 129;

struct Line {
    std::uint32_t number = 0;
    std::string text; ///< as written, less its labels and comment
    // These are in lower case.
    std::vector<std::string> labels;
    std::string mnemonic; ///< or a directive, with its dot
    std::vector<std::string> operands;
    bool hides_statement = false; ///< what follows a `;` looks like one

    bool is_statement() const { return !mnemonic.empty() && mnemonic[0] != '.'; }

    /// Throws `Error`. `problem` follows the line's number and text.
    [[noreturn]] void refuse(const std::string& problem) const;
};

Line split(const TextReader& reader);

std::optional<Register> register_numbered(std::string_view name);

/// The bytes of the quoted text that opens `rest`, which is left just after it.
std::optional<std::string> take_quoted(std::string_view& rest);

} // namespace strata::listing
