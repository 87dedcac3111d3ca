/// The words that open a GPSS statement, in either dialect.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace strata::gpss {

enum class Dialect { h, world };

// clang-format off
enum class Verb : std::uint8_t {
    // Blocks.
    adopt, advance, assemble, assign, bclose, bgetlist, blet, bputpic, buffer, count, depart, enter,
    favail, funavail, gate, gather, generate, index, leave, link, logic, loop, mark, match,
    msavevalue, pass, preempt, priority, queue, release, savail, savevalue, seize, select, split,
    sunavail, tabulate, terminate, test, transfer, unlink,
    // Definitions, whose label names what they define.
    bvariable, equ, function, fvariable, matrix, qtable, storage, table, variable,
    // Control.
    clear, close, do_, else_, elseif, end, enddo, endif, filedef, getlist, goto_, here, if_,
    initial, integer, let, putpic, real, reset, rmult, start,
    // These are handled by the statement reader, and never reach the compiler.
    startmacro, macro, ignored, unsupported,
};
// clang-format on

inline bool is_block(Verb verb) {
    return verb <= Verb::unlink;
}
inline bool is_definition(Verb verb) {
    return verb >= Verb::bvariable && verb <= Verb::variable;
}

struct Keyword {
    std::string_view name;
    Verb verb;
    std::size_t least = 0; ///< the fewest operands
    std::size_t most = 0;
    std::string_view advice; ///< the remedy, if the keyword is not supported
};

/// `word` must be in upper case. Returns null if it is not a keyword.
const Keyword* find_keyword(std::string_view word);

/// Finds one of GPSS/H's short forms, such as GENE for GENERATE.
const Keyword* find_abbreviation(std::string_view word);

/// The names of the supported keywords.
std::vector<std::string> keyword_names();

} // namespace strata::gpss
