/// Reads a GPSS model's lines as statements: labels, operands, comments and macros.
#pragma once

#include <strata/queueing/gpss/language/keywords.hpp>

namespace strata::gpss {

/// All of a statement's text is in upper case, except a picture and a file's name.
struct Statement {
    std::uint32_t line = 0;
    std::string label;
    const Keyword* keyword = nullptr;
    std::string relation; ///< the GE of TEST GE
    std::string field;    ///< all the operands, as one text
    std::vector<std::string> operands;
    std::vector<std::string> data_lines; ///< a function's points, a picture, or a file's name
    /// In GPSS/H, what follows the operands, with the blanks before it.
    std::string comment;
    bool spaced = false; ///< in GPSS/H, whether there were blanks among the operands

    Verb verb() const { return keyword->verb; }
    /// An operand is empty if it was left out.
    std::string operand(std::size_t position) const {
        return position < operands.size() ? operands[position] : "";
    }
};

/// Reads the statements up to END. Throws `Error`, which names `file` and the line.
std::vector<Statement> read_statements(std::string_view text, Dialect dialect,
                                       const std::string& file);

} // namespace strata::gpss
