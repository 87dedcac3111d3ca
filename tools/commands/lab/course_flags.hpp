/// Turns the flags that the lab commands share into a course, with progress and Ctrl-C.
#pragma once

#include <strata/labs/course/course.hpp>
#include <strata/tools/commands/lab/commands.hpp>

namespace strata::labs {

/// Throws `Error`.
CourseSeed seed_of(const LabOptions& options);

/// The students of `--roster`, or the one student of `--student`. Throws `Error`.
std::vector<Student> students_of(const LabOptions& options);

inline FolderLayout layout_of(const LabOptions& options) {
    return options.student ? FolderLayout::one_student : FolderLayout::whole_class;
}

/// Runs a command that Ctrl-C ends with nothing written.
ExitStatus interruptible(const std::function<ExitStatus(const Interrupt&)>& command);

/// Runs an interruptible command on a course. Progress shows as a bar on a terminal, and elsewhere
/// as a line for each tenth of a large class.
ExitStatus run_on_course(const Lab& lab, const CourseSeed& seed, const LabOptions& options,
                         const std::function<void(const Course&)>& command);

/// Writes to standard output.
void print(std::string_view text);

} // namespace strata::labs
