/// The commands of `strata lab`.
#pragma once

#include <strata/tools/commands/options.hpp>

namespace strata::labs {

struct LabOptions {
    std::string lab; ///< a bundled one's name, or a folder
    std::string folder;
    std::optional<std::string> student;
    std::string roster;
    std::string id_column;
    std::optional<std::string> seed;
    std::optional<std::string> seed_file;
    std::string output;
    std::string json;
    std::string visibility = "after_published";
    bool show_keys = false;
    std::optional<std::uint64_t> students;
    std::optional<std::uint64_t> threads;
};

ExitStatus list_labs(const LabOptions& options);
ExitStatus start_lab(const LabOptions& options);
ExitStatus check_lab(const LabOptions& options);
ExitStatus grade_lab(const LabOptions& options);
ExitStatus new_lab(const LabOptions& options);
ExitStatus verify_lab(const LabOptions& options);
ExitStatus solve_lab(const LabOptions& options);

/// What grading starts in a confined process. `options.folder` is the source.
ExitStatus compile_submitted(const LabOptions& options);

} // namespace strata::labs
