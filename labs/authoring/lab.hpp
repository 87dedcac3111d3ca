/// A lab as its author wrote it: lab.toml, a handout and other files, bundled or in a folder.
#pragma once

#include <strata/labs/authoring/node.hpp>
#include <strata/labs/files.hpp>

namespace strata::labs {

inline constexpr int lab_version = 1;

struct BundledFile {
    std::string_view path; ///< relative to `bundled/`, as in "paging/lab.toml"
    std::string_view text;
};

/// All of `bundled/`, as the build embedded it.
std::span<const BundledFile> bundled_files();

/// The files of one folder of `bundled/`; none if there is no such folder.
Files bundled_folder(std::string_view name);

/// The folder that `strata lab new` starts from, which is not listed as a lab.
inline constexpr std::string_view template_folder = "template";

/// The names of the bundled labs, in the order in which a course would take them.
std::vector<std::string> bundled_labs();

struct Lab {
    std::string name; ///< part of the seed of each student's values
    std::string title;
    fs::path folder; ///< empty for a bundled lab
    Node root;
    Files files;

    /// Loads a lab, and checks all that can be checked without a student. A bundled lab wins over a
    /// folder of the same name. Throws `Error`.
    static Lab load(const std::string& name_or_folder);

    std::span<const Node> questions() const { return root.each("question"); }

    /// One of the lab's files as a text node, so that errors in it name the file.
    Node text_of(const std::string& path) const;
};

} // namespace strata::labs
