/// Grades a class, and writes the gradebook and each student's feedback.
#pragma once

#include <strata/labs/course/course.hpp>
#include <strata/labs/course/gradebook.hpp>

namespace strata::labs {

struct GradingOptions {
    std::string output;                              ///< a new or empty folder
    FolderLayout layout = FolderLayout::whole_class; ///< of the submissions and of the feedback
    bool show_keys = false;                          ///< put the right answers into the feedback
    std::string visibility = "after_published";      ///< when Gradescope shows the marks
};

/// Makes an ungraded row for each student, and then one for each entry of `folder` that matches no
/// student. The entries in `ignored`, such as the roster, are left out. Throws `Error`.
std::vector<GradebookRow> collect_submissions(const std::string& folder, FolderLayout layout,
                                              const std::vector<Student>& students,
                                              const Paths& ignored);

/// Grades the rows that `collect_submissions` made for one student or more. If the lab itself fails
/// for a student, that row gets the status `error` and the others are still graded. Throws `Error`.
Gradebook grade_class(const Course& course, std::vector<GradebookRow> rows,
                      const GradingOptions& options);

} // namespace strata::labs
