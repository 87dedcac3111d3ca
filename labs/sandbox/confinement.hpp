/// Restricts the files and system calls of a process that compiles or runs a student's code.
#pragma once

#include <strata/labs/files.hpp>
#include <strata/labs/sandbox/syscall_filter.hpp>

namespace strata::labs {

/// Landlock lets the process read only its own folder, Strata, and the system's programs, libraries
/// and headers. On a kernel that lacks Landlock or seccomp, that restriction is left out.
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

    /// The child calls this before it executes Strata. It makes only system calls, and returns
    /// false on failure.
    bool enter() const;

    /// Whether this kernel has Landlock, and so can hide files from a process.
    static bool hides_files();

private:
    void permit(const fs::path& path, std::uint64_t rights) const;

    const SyscallFilter* filter_; // null while compiling
    int rules_ = -1;
};

} // namespace strata::labs
