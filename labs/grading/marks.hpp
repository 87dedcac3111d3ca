/// What a submission earned and why, as text, as a page and as Gradescope's results.json.
#pragma once

#include <strata/experiments/results/table.hpp>

#include <cstdint>

namespace strata::labs {

struct Mark {
    enum class State : std::uint8_t {
        blank,
        unreadable,
        unfinished,
        readable, ///< can be read, but was not marked
        runs,     ///< code that ran the public tests, but was not marked
        failed,   ///< code that does not compile or run
        wrong,
        partly,
        right,
        to_read
    };

    std::string name;
    std::string title;
    double points = 0;
    bool by_instructor = false; ///< marked by hand, and left out of every total
    State state = State::blank;
    double earned = 0;
    Row remarks;
    std::string free_text;

    std::string_view verdict() const;
};

struct Marks {
    std::string lab;
    std::string student;
    Row notes; ///< on the submission as a whole
    std::vector<Mark> questions;
    bool has_points = true; ///< false if only the form was checked
    bool is_other_edition = false;

    double earned() const;
    double points() const;

    std::string text() const;
    std::string html(const std::string& name) const;
    /// `visibility` is Gradescope's word for when a student sees the marks.
    std::string gradescope(const std::string& visibility) const;
};

/// Formats points with at most two decimals.
std::string points_text(double points);

} // namespace strata::labs
