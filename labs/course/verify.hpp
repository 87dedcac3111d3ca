/// Tries a lab on many student IDs, before it is handed out.
#pragma once

#include <strata/labs/course/course.hpp>

namespace strata::labs {

/// The shares of the answer sheet's points that a copy of another student's sheet earns.
struct CopiedShares {
    double mean = 0;
    double most = 0;

    bool copying_pays() const { return mean > 0.5; }
};

/// Made-up students with the IDs s001, s002 and so on.
std::vector<Student> numbered_students(std::size_t count);

/// Throws `Error` unless, for each student, the solution earns full marks and a blank sheet none.
CopiedShares verify(const Course& course, const std::vector<Student>& students);

} // namespace strata::labs
