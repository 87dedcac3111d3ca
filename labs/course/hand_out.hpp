/// Writes the folders that people work in: a student's copy of a lab, or the start of a new lab.
#pragma once

#include <strata/labs/course/course.hpp>

namespace strata::labs {

/// Writes each student's handout, files and blank answer sheet into `folder`, which must be new or
/// empty. Throws `Error`.
void hand_out(const Course& course, const std::vector<Student>& students, const std::string& folder,
              FolderLayout layout);

/// The files of a submission that earns full marks: the answer sheet and any code. Throws `Error`.
Files model_submission(const Course& course, const std::string& student);

/// Copies a folder of `bundled/` into `folder`, which must be new or empty, and names the new lab
/// after `folder`. Throws `Error`.
void create_lab(std::string_view bundled, const std::string& folder);

} // namespace strata::labs
