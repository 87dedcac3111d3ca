/// A lab under a course's seed, and the work that is done for many students at once.
#pragma once

#include <strata/labs/grading/assignment.hpp>
#include <strata/labs/grading/roster.hpp>

#include <functional>

namespace strata::labs {

/// Every function that takes a `Course` throws `Interrupted` once `interrupt` is set, and then has
/// written nothing. Simulations and students' code run in child processes of the running program,
/// so a lab that has either needs that program to be the `strata` command.
struct Course {
    const Lab& lab;
    const CourseSeed& seed;
    const Interrupt& interrupt;
    std::uint64_t threads = 0; ///< 0 for all cores

    /// Called with 0 at the start and again after each student, by one thread at a time.
    std::function<void(std::size_t done, std::size_t total)> on_progress = [](std::size_t,
                                                                              std::size_t) {};
    std::function<void(std::string_view)> on_warning = [](std::string_view) {};

    Assignment assignment_of(const std::string& student) const {
        return {lab, seed, student, interrupt};
    }

    /// Calls `work` in parallel for each index below `count`, and reports the progress.
    void for_students(std::size_t count, const std::function<void(std::size_t)>& work) const;
};

/// Throws `Error` unless the lab's own solution compiles, so that a fault of this machine is never
/// taken for a student's.
void require_compiler(Assignment& assignment, CodeJudge& judge);

/// Whether a folder holds one student's files itself, or a subfolder for each student.
enum class FolderLayout { one_student, whole_class };

} // namespace strata::labs
