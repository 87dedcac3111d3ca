/// How a course's seed and a student's ID become that student's random numbers.
#pragma once

#include <strata/kernel/random.hpp>

namespace strata::labs {

/// The same for IDs that differ only in letter case or, if they are numbers, in leading zeros,
/// since spreadsheets change both.
std::string canonical_id(std::string_view id);

/// Why a text cannot be an ID; nothing if it can.
std::string fault_of_id(std::string_view id);

class CourseSeed {
public:
    /// From `text`, or the first line of `file`; with neither, it is the public practice seed.
    /// Throws `Error`.
    CourseSeed(const std::string& text, const std::string& file);

    bool is_practice() const { return secret_ == practice; }
    /// Whether trying all seeds of its length is within a student's reach.
    bool is_short() const { return !is_practice() && secret_.size() < 12; }

    /// By SHA-256, so that no number of these tells anything of the seed or of another.
    std::uint64_t derive(std::string_view lab, std::string_view id, std::string_view purpose) const;

private:
    static constexpr std::string_view practice = "practice";

    std::string secret_;
};

/// Blots out the value of `--seed` in this process's command line, which others can read.
void hide_seed_argument();

} // namespace strata::labs
