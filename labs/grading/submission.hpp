/// Finds the answer sheet and the code among the files that a student handed in.
#pragma once

#include <strata/labs/authoring/form.hpp>
#include <strata/labs/files.hpp>

namespace strata::labs {

using Paths = std::vector<fs::path>;

/// A file itself, or the plain files in a folder, the shallowest first. Links within a folder are
/// left out, since they may lead to another's work.
Paths files_below(const fs::path& place);

/// Whether it is one that systems and editors leave about.
bool is_litter(const fs::path& path);

/// The ID that a sheet among `files` bears; empty if none does.
std::string claimed_id(const Paths& files);

struct Submission {
    Sheet sheet;
    Files code; ///< under the names that the questions ask for
    Row notes;
    bool unreadable = false; ///< it has no answers, but a file that may hold them

    /// What is wrong with the files goes into the notes.
    static Submission read(const Paths& files, const Form& form);
};

} // namespace strata::labs
