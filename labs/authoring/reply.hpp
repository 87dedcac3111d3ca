/// Parses an answer, as a person writes it, into the kind of value that its blank asks for.
#pragma once

#include <strata/experiments/results/table.hpp>
#include <strata/labs/authoring/node.hpp>

#include <set>

namespace strata::labs {

/// A place for one answer. The answer is a number, unless `words` or `free` is set.
struct Blank {
    std::string title; ///< the heading of the blank's column
    std::string unit;  ///< with "%" the value is a share
    bool hex = false;
    bool none = false;    ///< "-" is an answer
    bool several = false; ///< more than one of `words` may be given
    bool free = false;
    Row words;                 ///< the allowed words, each with its other spellings after |
    std::vector<double> among; ///< the allowed numbers, or empty to allow any

    /// Reads a blank from a TOML table whose keys are named like the members.
    static Blank of(const Node& table);

    /// Describes the expected answer, as in "hit or miss" or "a number of ms".
    std::string wanted() const;
    /// Formats a number as an answer that `Reply::of` reads back.
    std::string written(double number) const;
};

struct Reply {
    enum class State { empty, unreadable, none, read };

    State state = State::empty;
    std::string text;
    /// Every possible reading of the text, the likeliest first. Readings differ by a factor of 100
    /// or more, as the two meanings of 1,234 do, so accepting any of them does not reward a guess.
    std::vector<double> numbers;
    std::set<std::size_t> words; ///< indices into the blank's `words`

    static Reply of(std::string_view text, const Blank& blank);

    bool is_answer() const { return state == State::none || state == State::read; }
};

} // namespace strata::labs
