/// Which of the host's files a guest may reach.
#pragma once

#include <filesystem>
#include <set>
#include <vector>

namespace strata::riscv {

/// A system call fails with this `errno`.
struct Refusal {
    int number;
};

class Sandbox {
public:
    using Path = std::filesystem::path;
    enum class Use { read, write };

    /// The working folder is readable too, and so is all that is writable. Throws `Error`.
    Sandbox(const std::vector<std::string>& readable, const std::vector<std::string>& writable);

    const Path& working_folder() const { return readable_.front(); }

    /// `path` with every link and `..` resolved, but for a link at its end unless `follow` is set.
    /// That last part need not exist. Throws `Refusal`.
    Path resolve(const Path& path, Use use, bool follow = true);

    /// A sentence for each of the first few paths that were refused.
    const std::set<std::string>& refusals() const { return refusals_; }

private:
    bool allows(const Path& path, Use use) const;

    std::vector<Path> readable_;
    std::vector<Path> writable_;
    std::set<std::string> refusals_;
};

} // namespace strata::riscv
