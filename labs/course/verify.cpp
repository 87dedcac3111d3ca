#include <strata/labs/course/verify.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata::labs {
namespace {

/// The outcome of verifying the lab for one student ID.
struct Trial {
    std::string fault;
    double copied = 0;
};

Submission submitted(const Form& form, const std::string& sheet, Files code) {
    return {Sheet(Spreadsheet::parse(sheet), form), std::move(code)};
}

/// Why the lab marks its own solution or a blank sheet wrongly; empty if it marks both rightly.
std::string marking_fault(Assignment& assignment, CodeJudge& judge) {
    const Form& form = assignment.form();
    const Files folder = assignment.handed_out();
    const Marks solved = assignment.mark(
        submitted(form, form.sheet(assignment.key()), assignment.solution()), judge);
    const auto is_settled = [](const Mark& mark) {
        return mark.by_instructor || mark.state == Mark::State::right;
    };
    if (!std::ranges::all_of(solved.questions, is_settled)) {
        return "the solution does not earn full marks\n" + solved.text();
    }
    const Marks blank =
        assignment.mark(submitted(form, folder.at(sheet_file), assignment.starter_code()), judge);
    return blank.earned() > 0 ? "a blank sheet with the starter code earns points\n" + blank.text()
                              : "";
}

/// The share of the answer sheet's points that another student's `sheet` earns.
double share_of_copy(Assignment& assignment, const std::string& sheet, CodeJudge& judge) {
    double points = 0;
    for (const Section& section : assignment.form().sections) {
        points += section.file.empty() && !section.is_free_text() ? section.points : 0;
    }
    const Marks marks = assignment.mark(submitted(assignment.form(), sheet, {}), judge);
    return points > 0 ? marks.earned() / points : 0;
}

} // namespace

std::vector<Student> numbered_students(std::size_t count) {
    std::vector<Student> students(count);
    for (std::size_t i = 0; i < count; ++i) {
        students[i].id = fmt::format("s{:03}", i + 1);
    }
    return students;
}

CopiedShares verify(const Course& course, const std::vector<Student>& students) {
    CodeJudge judge(course.interrupt);
    // The copied sheet is that of a student outside the class.
    Assignment outsider = course.assignment_of("another student");
    require_compiler(outsider, judge);
    const std::string copied_sheet = outsider.form().sheet(outsider.key());
    std::vector<Trial> trials(students.size());
    course.for_students(students.size(), [&](std::size_t i) {
        Assignment assignment = course.assignment_of(students[i].id);
        trials[i] = {marking_fault(assignment, judge),
                     share_of_copy(assignment, copied_sheet, judge)};
    });
    const auto fails = [](const Trial& trial) { return !trial.fault.empty(); };
    if (const auto first = std::ranges::find_if(trials, fails); first != trials.end()) {
        throw Error(fmt::format("{} fails for {} of {} IDs. For the first, {}", course.lab.name,
                                std::ranges::count_if(trials, fails), trials.size(), first->fault));
    }
    CopiedShares shares;
    for (const Trial& trial : trials) {
        shares.mean += trial.copied / static_cast<double>(trials.size());
        shares.most = std::max(shares.most, trial.copied);
    }
    return shares;
}

} // namespace strata::labs
