/// Reads a class's roster, and matches the files that were handed in to its students.
#pragma once

#include <strata/labs/grading/submission.hpp>

namespace strata::labs {

struct Student {
    std::string id;
    std::string name;
};

/// `column` is the heading of the IDs' column, which is detected if `column` is empty. Throws
/// `Error`.
std::vector<Student> read_roster(const std::string& path, const std::string& column);

/// A safe folder name for the student, which differs for each ID.
std::string folder_name(std::string_view id);

struct SubmittedFiles {
    Paths entries; ///< a folder, or loose files
    Row notes;
};

struct MatchedSubmissions {
    std::vector<SubmittedFiles> of_students; ///< in the roster's order
    std::vector<SubmittedFiles> unmatched;
};

/// Matches each entry of `folder` to a student by three rules in turn: its name is the ID; its name
/// holds the ID or the student's name; its answer sheet bears the ID. A later rule never displaces
/// a match by an earlier one.
MatchedSubmissions match_submissions(const fs::path& folder, const std::vector<Student>& students,
                                     const Paths& ignored_entries);

} // namespace strata::labs
