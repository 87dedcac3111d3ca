/// One answer as a person writes it, read as what its place on the sheet asks for.
#pragma once

#include <strata/experiments/results/table.hpp>
#include <strata/labs/authoring/node.hpp>

#include <set>

namespace strata::labs {

/// A place for one answer: a number, unless it has words or is free.
struct Blank {
    std::string title; ///< of its column
    std::string unit;  ///< with "%" the value is a share
    bool hex = false;
    bool none = false;    ///< "-" is an answer
    bool several = false; ///< of its words
    bool free = false;
    Row words;                 ///< each with its other spellings after |
    std::vector<double> among; ///< if any, the numbers that it may be

    /// From those keys of a table that have the members' names.
    static Blank of(const Node& table);

    /// "hit or miss", "a number in ms"
    std::string wanted() const;
    /// As an answer that reads back.
    std::string written(double number) const;
};

struct Reply {
    enum class State { empty, unreadable, none, read };

    State state = State::empty;
    std::string text;
    /// Every way to read it, the likeliest first. They lie a factor of 100 or more apart, as do the
    /// two meanings of 1,234, so that accepting any rewards no guess.
    std::vector<double> numbers;
    std::set<std::size_t> words; ///< by their places among the blank's

    static Reply of(std::string_view text, const Blank& blank);

    bool is_answer() const { return state == State::none || state == State::read; }
};

} // namespace strata::labs
