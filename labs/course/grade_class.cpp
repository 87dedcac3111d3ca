#include <strata/labs/course/grade_class.hpp>

#include <algorithm>

namespace strata::labs {
namespace {

void grade_one(GradebookRow& graded, Assignment& assignment, CodeJudge& judge, bool with_keys) {
    Paths files;
    for (const fs::path& entry : graded.submitted.entries) {
        std::ranges::copy(files_below(entry), std::back_inserter(files));
    }
    const bool missing = graded.submitted.entries.empty();
    const Submission submission = missing ? Submission{.notes = {"nothing was handed in"}}
                                          : Submission::read(files, assignment.form());
    graded.marks = assignment.mark(submission, judge, with_keys);
    const bool empty = std::ranges::all_of(
        graded.marks.questions, [](const Mark& mark) { return mark.state == Mark::State::blank; });
    graded.status = missing                 ? GradebookRow::Status::missing
                    : submission.unreadable ? GradebookRow::Status::unreadable
                    : empty                 ? GradebookRow::Status::empty
                                            : GradebookRow::Status::graded;
}

} // namespace

std::vector<GradebookRow> collect_submissions(const std::string& folder, FolderLayout layout,
                                              const std::vector<Student>& students,
                                              const Paths& ignored) {
    if (layout == FolderLayout::one_student) {
        if (std::error_code failure; !fs::exists(folder, failure)) {
            throw Error(folder + ": there is no such folder; name the student's submission");
        }
        return {{students.at(0), SubmittedFiles{{fs::path(folder)}}}};
    }
    MatchedSubmissions matched = match_submissions(folder, students, ignored);
    std::vector<GradebookRow> rows;
    rows.reserve(students.size() + matched.unmatched.size());
    for (std::size_t i = 0; i < students.size(); ++i) {
        rows.push_back({students[i], std::move(matched.of_students[i])});
    }
    for (SubmittedFiles& files : matched.unmatched) {
        rows.push_back({{}, std::move(files), GradebookRow::Status::unmatched});
    }
    return rows;
}

Gradebook grade_class(const Course& course, std::vector<GradebookRow> rows,
                      const GradingOptions& options) {
    const NewFolder folder(options.output);
    CodeJudge judge(course.interrupt);
    Assignment first = course.assignment_of(rows.at(0).student.id);
    require_compiler(first, judge);
    if (!first.starter_code().empty() && !Confinement::hides_files()) {
        course.on_warning(
            "this kernel has no Landlock, so students' code can read and write your files, "
            "a seed's among them; grade under an account or in a container of its own");
    }
    Gradebook book{first.form(), std::move(rows)};
    const std::size_t students = book.rows.size() - book.count(GradebookRow::Status::unmatched);
    course.for_students(students, [&](std::size_t i) {
        GradebookRow& row = book.rows[i];
        try {
            Assignment assignment = course.assignment_of(row.student.id);
            grade_one(row, assignment, judge, options.show_keys);
        } catch (const Error& error) {
            row.status = GradebookRow::Status::error;
            row.submitted.notes.emplace_back(error.what());
            return;
        }
        write_files(options.layout == FolderLayout::one_student
                        ? folder.draft()
                        : folder.draft() / "students" / folder_name(row.student.id),
                    {{"feedback.txt", row.marks.text()},
                     {"feedback.html", row.marks.html(row.student.name)},
                     {"results.json", row.marks.gradescope(options.visibility)}});
    });
    write_files(folder.draft(), book.free_text());
    write_files(folder.draft(), {{"gradebook.csv", book.csv()}});
    folder.commit();
    return book;
}

} // namespace strata::labs
