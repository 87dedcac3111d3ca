/// The marks of a whole class, and the files in which an instructor reads them.
#pragma once

#include <strata/labs/grading/marks.hpp>
#include <strata/labs/grading/roster.hpp>

namespace strata::labs {

/// A student of the roster, or files that were handed in and match no student.
struct GradebookRow {
    enum class Status { graded, empty, unreadable, missing, error, unmatched };

    Student student;
    SubmittedFiles submitted;
    Status status = Status::missing;
    Marks marks; ///< without questions if the status is `error` or `unmatched`

    /// What an instructor may want to look into.
    Row notes() const;

    /// The names of the folder or the files that were handed in.
    std::string file_names() const;
};

std::string_view name_of(GradebookRow::Status status);

struct Gradebook {
    Form form;
    std::vector<GradebookRow> rows;

    std::size_t count(GradebookRow::Status status) const;

    /// The mean points for `form.sections[question]`, over the rows that are `graded`.
    double mean_points(std::size_t question) const;

    std::string csv() const;

    /// The answers in words as CSV and as HTML, question by question, for marking by hand. There
    /// are no files if the lab asks for no such answer.
    Files free_text() const;

    /// A warning if most sheets are of another edition, which means that the class was graded under
    /// the wrong lab or seed; otherwise empty.
    std::string seed_warning() const;
};

} // namespace strata::labs
