/// Finds the answer sheet and the code among the files that a student handed in.
#pragma once

#include <strata/labs/authoring/form.hpp>
#include <strata/labs/files.hpp>

namespace strata::labs {

using Paths = std::vector<fs::path>;

/// Returns `place` if it is a file, or else the regular files below it, the shallowest first. Links
/// within a folder are left out, since they may lead to another student's work.
Paths files_below(const fs::path& place);

/// Whether the file is one that operating systems and editors leave behind, such as .DS_Store.
bool is_junk_file(const fs::path& path);

/// The ID that a sheet among `files` bears; empty if none does.
std::string claimed_id(const Paths& files);

struct Submission {
    Sheet sheet;
    Files code; ///< under the names that the questions ask for
    Row notes;
    bool unreadable = false; ///< no answers were read, but some file may hold them

    /// Reads a submission. Faults in its files become notes, and are not thrown.
    static Submission read(const Paths& files, const Form& form);
};

} // namespace strata::labs
