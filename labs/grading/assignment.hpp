/// A lab as one student has it: what is handed out, its key, and the marks of what comes back.
#pragma once

#include <strata/labs/authoring/question.hpp>
#include <strata/labs/grading/code.hpp>
#include <strata/labs/grading/marks.hpp>
#include <strata/labs/grading/submission.hpp>

namespace strata::labs {

/// Any failure throws `Error`, and is the lab's fault and never the student's.
class Assignment {
public:
    Assignment(const Lab& lab, const CourseSeed& seed, const std::string& student,
               const Interrupt& interrupt);

    /// The student's form, without the public tests that `handed_out` adds.
    const Form& form() const { return form_; }

    /// The files of the student's folder.
    Files handed_out();

    Answers key();
    /// The lab's own code for each question that asks for some.
    Files solution() { return edition_.files_in("solution"); }
    Files starter_code();

    Marks mark(const Submission& submission, CodeJudge& judge, bool with_keys = false);

private:
    std::string handout();
    void mark_code(const Question& question, const Submission& submission, CodeJudge& judge,
                   Mark& mark);

    Edition edition_;
    std::vector<std::unique_ptr<Question>> questions_;
    Form form_;
};

/// Checks a submission with no key: whether each answer can be read, and how the code does on the
/// public tests in `folder`.
Marks check_form(const Form& form, const Submission& submission, const fs::path& folder,
                 CodeJudge& judge);

} // namespace strata::labs
