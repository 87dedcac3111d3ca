/// Sets of files in memory, and the folders that they are read from and written to.
#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace strata::labs {

namespace fs = std::filesystem;

/// Contents by their paths from the top of a folder.
using Files = std::map<std::string, std::string, std::less<>>;

/// A plain file, byte for byte. Throws `Error`, as do the others.
std::string read_bytes(const fs::path& path, std::size_t most_bytes);

/// Whether a path stays below the folder that it starts from.
bool stays_inside(const std::string& path);

void write_files(const fs::path& folder, const Files& files);

/// A private folder that goes with its content.
class Scratch {
public:
    /// In the system's folder for temporary files, unless `parent` is given.
    explicit Scratch(const fs::path& parent = {});
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch();

    const fs::path& path() const { return path_; }

private:
    fs::path path_;
};

/// A folder that appears whole or not at all. One that holds anything is never replaced.
class NewFolder {
public:
    explicit NewFolder(const std::string& path);

    /// Where to write its content.
    fs::path draft() const { return scratch_.path() / "draft"; }
    void commit() const;

private:
    fs::path destination_;
    Scratch scratch_;
};

} // namespace strata::labs
