/// How a course's seed and a student's ID become that student's random numbers.
#pragma once

#include <strata/kernel/random.hpp>

namespace strata::labs {

/// Normalises an ID's letter case and, if it is a number, its leading zeros, since spreadsheets
/// change both.
std::string canonical_id(std::string_view id);

/// Returns why the text cannot be an ID, or an empty string if it can.
std::string fault_of_id(std::string_view id);

class CourseSeed {
public:
    /// Takes the seed from `text` or the first line of `file`. With neither, it is the public
    /// practice seed. Throws `Error`.
    CourseSeed(const std::string& text, const std::string& file);

    bool is_practice() const { return secret_ == practice; }
    /// Whether the seed is short enough for a student to find by brute force.
    bool is_short() const { return !is_practice() && secret_.size() < 12; }

    /// Derives a random seed by SHA-256, so that derived values reveal nothing of the course's seed
    /// or of each other.
    std::uint64_t derive(std::string_view lab, std::string_view id, std::string_view purpose) const;

private:
    static constexpr std::string_view practice = "practice";

    std::string secret_;
};

/// Overwrites the value of `--seed` in this process's command line, which other users can read.
void hide_seed_argument();

} // namespace strata::labs
