/// Splits one line of a listing into its labels, mnemonic and operands.
#pragma once

#include <strata/traces/input/text_reader.hpp>
#include <strata/traces/records.hpp>

namespace strata::listing {

/// Integer registers come first, then floating-point ones, then MIPS's LO and HI.
inline constexpr Register first_float = 64, lo_register = 128, hi_register = 129;

struct Line {
    std::uint32_t number = 0;
    std::string text; ///< as written, less its labels and comment
    // The labels, the mnemonic and the operands are in lower case.
    std::vector<std::string> labels;
    std::string mnemonic; ///< or a directive, with its dot
    std::vector<std::string> operands;
    bool comment_hides_statement = false; ///< the comment after a `;` looks like a statement

    bool is_statement() const { return !mnemonic.empty() && mnemonic[0] != '.'; }

    /// Throws `Error`. `problem` follows the line's number and text.
    [[noreturn]] void refuse(const std::string& problem) const;
};

Line split(const TextReader& reader);

std::optional<Register> register_numbered(std::string_view name);

/// Takes the quoted string at the start of `rest`, if there is one, and returns it with its escapes
/// decoded.
std::optional<std::string> take_quoted(std::string_view& rest);

} // namespace strata::listing
