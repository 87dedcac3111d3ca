/// Which of the host's files a guest may reach.
#pragma once

#include <filesystem>
#include <set>
#include <vector>

namespace strata::riscv {

/// Thrown to make the guest's system call fail with this `errno`.
struct SyscallError {
    int number;
};

class Sandbox {
public:
    using Path = std::filesystem::path;
    enum class Use { read, write };

    /// The working folder and every writable folder are readable too. Throws `Error`.
    Sandbox(const std::vector<std::string>& readable, const std::vector<std::string>& writable);

    const Path& working_folder() const { return readable_.front(); }

    /// Returns `path` with every link and `..` resolved. A link at its end is resolved only if
    /// `follow` is set, and the last part need not exist. Throws `SyscallError` if the use is not
    /// allowed.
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
