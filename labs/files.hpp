/// Sets of files in memory, and the folders that they are read from and written to.
#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace strata::labs {

namespace fs = std::filesystem;

/// Maps each file's path, relative to a folder, to its content.
using Files = std::map<std::string, std::string, std::less<>>;

/// Reads a regular file, byte for byte. This and the other file operations here throw `Error`.
std::string read_bytes(const fs::path& path, std::size_t most_bytes);

/// Whether a path stays below the folder that it starts from.
bool stays_inside(const std::string& path);

void write_files(const fs::path& folder, const Files& files);

/// A private temporary folder, which is removed with its content on destruction.
class TemporaryFolder {
public:
    /// Makes the folder in `parent`, or by default in the system's folder for temporary files.
    explicit TemporaryFolder(const fs::path& parent = {});
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;
    ~TemporaryFolder();

    const fs::path& path() const { return path_; }

private:
    fs::path path_;
};

/// An output folder that appears whole or not at all. An existing folder is used only if it is
/// empty.
class NewFolder {
public:
    explicit NewFolder(const std::string& path);

    /// The folder in which to write the content before `commit`.
    fs::path draft() const { return scratch_.path() / "draft"; }
    void commit() const;

private:
    fs::path destination_;
    TemporaryFolder scratch_;
};

} // namespace strata::labs
