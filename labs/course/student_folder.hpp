/// Checks the answers in a folder that was handed out, as a student does before handing it in.
#pragma once

#include <strata/labs/grading/assignment.hpp>

namespace strata::labs {

struct StudentFolder {
    fs::path path;
    Form form;
    Submission submission;
    std::string lab_source; ///< where the keys come from; empty if only the form can be checked

    /// `path` is the folder or a file in it. `lab` says where the lab is, or is empty if the form
    /// is to say. `seeded` says that the caller was given a seed. Throws `Error`.
    static StudentFolder read(fs::path path, const std::string& lab, bool seeded);

    /// Marks the answers if there are keys, and otherwise checks that they can be read. Throws
    /// `Error` or `Interrupted`.
    Marks check(const CourseSeed& seed, const Interrupt& interrupt) const;
};

} // namespace strata::labs
