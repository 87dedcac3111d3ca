/// What the commands share: a lab with a seed, and work that is done for many students at once.
#pragma once

#include <strata/labs/authoring/assignment.hpp>
#include <strata/labs/grading/roster.hpp>
#include <strata/tools/commands/lab/commands.hpp>

namespace strata::labs {

/// Throws `Error`.
CourseSeed seed_of(const LabOptions& options);

/// The roster's, or the one of `--student`. Throws `Error`.
std::vector<Student> students_of(const LabOptions& options);

/// Calls `work` for each number below `count` on all cores, and shows progress: a bar on a
/// terminal, and elsewhere a line for each tenth of a large class.
void for_students(std::size_t count, const LabOptions& options, const Interrupt& interrupt,
                  const std::function<void(std::size_t)>& work);

/// Throws `Error` unless the lab's own code compiles, so that a fault of this machine's is never
/// taken for a student's.
void require_compiler(Assignment& assignment, CodeJudge& judge);

/// Runs a command that Ctrl-C ends with nothing written.
ExitStatus interruptible(const std::function<ExitStatus(const Interrupt&)>& command);

/// To standard output.
void print(std::string_view text);

} // namespace strata::labs
