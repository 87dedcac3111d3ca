/// A GPSS model once it is compiled: its blocks, and the control statements that run them.
#pragma once

#include <strata/kernel/parameters.hpp>
#include <strata/queueing/gpss/language/expression.hpp>
#include <strata/queueing/gpss/language/keywords.hpp>

#include <optional>

namespace strata::gpss {

// clang-format off
enum class Mode : std::uint8_t {
    plain,
    add, subtract,                                        // ASSIGN and the savevalues
    times_function,                                       // GENERATE and ADVANCE
    fraction, both, all, pick, subroutine,                // TRANSFER
    by_priority,                                          // PREEMPT
    keep,                                             // FUNAVAIL
    buffered,                                             // PRIORITY
    set, reset, invert,                                   // LOGIC
    front, ordered, back,                                 // LINK and UNLINK
    least, greatest,                                      // SELECT
    continuous, discrete, listed,                         // FUNCTION
    differences,                                          // TABLE
    fill,                                                 // INITIAL of a whole matrix
    silent,                                               // START with NP
};
// clang-format on

/// What becomes of a transaction that PREEMPT or FUNAVAIL takes off a facility.
struct Displacement {
    Expression to;        ///< the block to which it is sent
    Expression time_left; ///< the parameter that receives its remaining time
    bool removed = false; ///< it no longer competes for the facility
};

/// A block or a control statement. The operands keep GPSS's letters, but where several make one
/// thing (TEST's comparison, a savevalue and its type) they are joined in the first.
struct Instruction {
    Verb verb = Verb::end;
    Mode mode = Mode::plain;
    std::uint32_t line = 0;
    std::uint32_t target = 0; ///< a control statement to jump to, or a block to replace
    Expression a, b, c, d, e, f;
    std::vector<Expression> list; ///< a function's values, or what PUTPIC prints
    std::vector<double> points;   ///< a function's arguments
    /// For the holder, the preempted transactions and the waiting ones, in that order.
    std::vector<Displacement> displacements;
    std::vector<std::string> picture;
    std::string file; ///< the FILE operand of PUTPIC
    std::string label;
    std::string name;     ///< "TEST GE"
    std::string operands; ///< as written
};

/// An entity that the model's text refers to.
struct EntityReference {
    Family family;
    Width width;
    std::string name; ///< empty if the entity has only a number
    Expression number;
};

struct Program {
    std::string file;
    Dialect dialect = Dialect::h;
    /// Block 1 is at index 1. The first and the last entries are sentinels.
    std::vector<Instruction> blocks;
    /// The control statements, in order. A block among them replaces an earlier block.
    std::vector<Instruction> control;
    /// The position in `control` of the last START. If the model has none, one with no count is
    /// added.
    std::size_t last_start = 0;
    std::vector<EntityReference> mentions;
    /// The initial values.
    std::vector<double> named_values;
    /// The name and the slot of each ampervariable that is not an array.
    std::vector<std::pair<std::string, std::uint32_t>> ampervariables;

    std::size_t block_count() const { return blocks.size() - 2; }
};

} // namespace strata::gpss
