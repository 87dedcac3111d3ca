/// The seccomp filter that keeps a student's code from processes, sockets and signals.
#pragma once

#include <linux/filter.h>

#include <vector>

namespace strata::labs {

/// libseccomp allocates memory, which a child of a threaded process must not do before `exec`. So
/// the parent compiles the rules to a BPF program, and the child only hands that to the kernel.
class SyscallFilter {
public:
    /// The filter is compiled on the first call. Throws `Error` if libseccomp is missing or fails.
    static const SyscallFilter& for_student_code();

    /// Applies the filter to the calling thread, which must have set `PR_SET_NO_NEW_PRIVS`. This
    /// makes one system call, and returns false if that fails on a kernel that has seccomp.
    bool install() const;

private:
    SyscallFilter();

    std::vector<sock_filter> program_;
};

} // namespace strata::labs
