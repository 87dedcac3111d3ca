/// What the kernel keeps from a process that compiles or runs a student's code.
#pragma once

#include <strata/labs/files.hpp>
#include <strata/labs/sandbox/syscall_filter.hpp>

namespace strata::labs {

/// By Landlock the process reads only its folder, Strata and the system's programs, libraries and
/// headers. A kernel that lacks Landlock or seccomp does without that part.
class Confinement {
public:
    enum class Work {
        compiling, ///< may write in its folder, and start programs
        running    ///< writes no file, starts no process, opens no socket and sends no `kill`
    };

    /// Throws `Error` if the system-call filter cannot be built.
    Confinement(const fs::path& folder, Work work);
    Confinement(const Confinement&) = delete;
    Confinement& operator=(const Confinement&) = delete;
    ~Confinement();

    /// For the child, before it executes Strata: makes only system calls. False if it failed.
    bool enter() const;

    /// Whether this kernel can keep files from a process.
    static bool hides_files();

private:
    void permit(const fs::path& path, std::uint64_t rights) const;

    const SyscallFilter* filter_; // null while compiling
    int rules_ = -1;
};

} // namespace strata::labs
