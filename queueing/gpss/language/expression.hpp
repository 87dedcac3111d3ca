/// An operand of a GPSS statement, as a tree.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

namespace strata::gpss {

// clang-format off
/// The kinds of entity, each of which is numbered separately.
enum class Family : std::uint8_t {
    facility, storage, queue, chain, table, savevalue, matrix, logic_switch, stream, function,
    variable, boolean, parameter, block, none,
};

/// GPSS/H keeps apart savevalues, matrices and parameters of four types. GPSS World's are real.
enum class Width : std::uint8_t { fullword, halfword, byte, real };

enum class Op : std::uint8_t {
    absent, number,
    named,   ///< an ampervariable, or a name whose EQU is worked out in the run
    subject, ///< what SELECT, COUNT or UNLINK is looking at
    call,    ///< of a mathematical function or a distribution
    add, subtract, multiply, divide, quotient, remainder, power,
    less, at_most, equal, unequal, at_least, greater, both, either,
    // The standard numerical attributes. The first operand is the entity's number.
    clock, relative_clock, count_left, transit_time, priority, transaction, assembly_set,
    parameter, since_mark, matching, savevalue, matrix, variable, function, random, random_fraction,
    block_total, block_current, is_set, is_reset,
    contents, room, entries, most, average, average_time, per_mille, zero_entries, average_wait,
    is_empty, is_used, is_full, has_room, is_available, is_unavailable, is_preempted,
    is_not_preempted, is_seizable, is_not_seizable, table_mean, table_count, table_deviation,
};
// clang-format on

struct Expression {
    Op op = Op::absent;
    Family family = Family::none;
    Width width = Width::real;
    bool whole = false;     ///< has an integer type, in GPSS/H
    std::uint32_t slot = 0; ///< the index of a named value or a function
    double number = 0;      ///< for an array of named values, its length
    std::vector<Expression> operands;

    explicit operator bool() const { return op != Op::absent; }
    bool is_constant() const { return op <= Op::number; }
};

inline Expression constant(double number, bool whole = true) {
    return {.op = Op::number, .whole = whole, .number = number};
}

inline Expression combined(Op op, Expression left, Expression right) {
    Expression result{.op = op, .whole = op >= Op::less || (left.whole && right.whole)};
    result.operands.push_back(std::move(left));
    result.operands.push_back(std::move(right));
    return result;
}

/// A family's name in messages and statistics, such as "facility".
std::string_view name_of(Family family);

} // namespace strata::gpss
