/// The students of a class, and which of the things that were handed in is whose.
#pragma once

#include <strata/labs/grading/submission.hpp>

namespace strata::labs {

struct Student {
    std::string id;
    std::string name;
};

/// `column` names that of the IDs; if it is empty, that is found. Throws `Error`.
std::vector<Student> read_roster(const std::string& path, const std::string& column);

/// A name for the student's folder, which no other ID has.
std::string folder_name(std::string_view id);

struct Delivery {
    Paths entries; ///< a folder, or loose files
    Row notes;
};

struct Deliveries {
    std::vector<Delivery> of_students; ///< in the roster's order
    std::vector<Delivery> strays;
};

/// An entry of `folder` goes to the student whose ID is its name; else whose ID or name is a part
/// of its name; else whose ID its sheet bears. None displaces one that has a better claim.
Deliveries sort_deliveries(const fs::path& folder, const std::vector<Student>& students,
                           const Paths& passed_over);

} // namespace strata::labs
