#include <strata/labs/course/student_folder.hpp>

#include <fmt/core.h>

namespace strata::labs {
namespace {

/// The lab that holds the keys to a student's folder. If there is none to be had, the result is
/// empty and a note says why.
std::string source_of(const Form& form, const std::string& lab, bool seeded, Row& notes) {
    if (form.source.empty() && !seeded) {
        notes.emplace_back("this is a course's edition, so only the form of the answers and the "
                           "public tests are checked");
        return {};
    }
    if (!lab.empty()) {
        return lab;
    }
    // With a course's seed at hand, a student's file must not choose the commands that are run.
    std::string source = seeded ? form.lab : form.source;
    std::error_code ignored;
    if (bundled_folder(source).empty() &&
        (seeded || !exists(fs::path(source) / "lab.toml", ignored))) {
        notes.push_back(fmt::format("the lab {} was not found, so only the form of the "
                                    "answers is checked; --lab FOLDER says where it is",
                                    quote(form.lab)));
        return {};
    }
    return source;
}

} // namespace

StudentFolder StudentFolder::read(fs::path path, const std::string& lab, bool seeded) {
    std::error_code ignored;
    path = is_regular_file(path, ignored) ? fs::absolute(path).parent_path() : path;
    if (!exists(path / form_file, ignored)) {
        throw Error(
            fmt::format("{}: there is no {} here; name the folder that `strata lab start` made",
                        path.string(), form_file));
    }
    StudentFolder folder{path, Form::read(path / form_file)};
    folder.submission = Submission::read(files_below(path), folder.form);
    folder.lab_source = source_of(folder.form, lab, seeded, folder.submission.notes);
    return folder;
}

Marks StudentFolder::check(const CourseSeed& seed, const Interrupt& interrupt) const {
    CodeJudge judge(interrupt);
    if (lab_source.empty()) {
        return check_form(form, submission, path, judge);
    }
    const Lab lab = Lab::load(lab_source);
    Assignment assignment(lab, seed, form.student, interrupt);
    if (assignment.form().edition != form.edition) {
        throw Error(fmt::format("{}: was handed out for another lab or seed; give those of "
                                "`strata lab start`",
                                path.string()));
    }
    return assignment.mark(submission, judge);
}

} // namespace strata::labs
