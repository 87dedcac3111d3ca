/// A GPSS model once it is compiled: its blocks, and the control statements that run them.
#pragma once

#include <strata/kernel/parameters.hpp>
#include <strata/queueing/gpss/language/expression.hpp>
#include <strata/queueing/gpss/language/keywords.hpp>

#include <array>
#include <functional>
#include <map>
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

/// An item in the list of a GETLIST or a PUTPIC. An item with a body is an implied DO loop, such
/// as `(&A(&I),&I=1,3)`, and its `value` is the loop's index.
struct ListItem {
    Expression value;
    Expression first, last, step;
    std::vector<ListItem> body;
};

/// A block or a control statement. The operands keep GPSS's letters, but where several make one
/// thing (TEST's comparison, a savevalue and its type) they are joined in the first.
struct Instruction {
    Verb verb = Verb::end;
    Mode mode = Mode::plain;
    std::uint32_t line = 0;
    std::uint32_t target = 0; ///< a control statement to jump to, or a block to replace
    Expression a, b, c, d, e, f;
    std::vector<Expression> list; ///< a function's values, RMULT's seeds, or what CLEAR spares
    std::vector<double> points;   ///< a function's arguments
    /// For the holder, the preempted transactions and the waiting ones, in that order.
    std::vector<Displacement> displacements;
    std::vector<std::string> picture;
    std::vector<ListItem> items; ///< what PUTPIC prints or GETLIST reads
    /// The logical name of the file of a PUTPIC or a GETLIST, or empty for the terminal.
    std::string file;
    /// The labels of a GETLIST's END= and ERR= exits. Their positions are in `c` and `d`.
    std::array<std::string, 2> exits;
    std::vector<std::string> closed; ///< the logical names in a CLOSE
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

/// A data file that a model reads.
struct InputFile {
    static constexpr std::size_t most_bytes = std::size_t{64} << 20; ///< for all files together

    std::string name; ///< for messages
    std::string text;
};

/// Finds and reads the file that a model names. Throws `Error`.
using FileReader = std::function<InputFile(const std::string& name)>;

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
    std::map<std::string, InputFile> inputs; ///< by logical name
    /// What the text may not mean as it was read. Each warning names its line.
    std::vector<std::string> warnings;

    std::size_t block_count() const { return blocks.size() - 2; }
};

} // namespace strata::gpss
