#include <strata/kernel/error.hpp>
#include <strata/labs/sandbox/descriptor.hpp>
#include <strata/labs/sandbox/syscall_filter.hpp>

#include <dlfcn.h>
#include <linux/seccomp.h>
#include <sched.h>
#include <seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>

#include <cerrno>
#include <memory>

namespace strata::labs {
namespace {

/// The library is loaded only here, so that it adds nothing to the start-up time of other commands.
struct Libseccomp {
    template <class Function>
    Function* find(const char* name) const {
        void* const found = library ? dlsym(library.get(), name) : nullptr;
        if (found == nullptr) {
            throw Error("running students' code needs libseccomp; install the package libseccomp2");
        }
        return reinterpret_cast<Function*>(found);
    }

    std::unique_ptr<void, int (*)(void*)> library{dlopen("libseccomp.so.2", RTLD_NOW), dlclose};
    decltype(&seccomp_init) init = find<decltype(seccomp_init)>("seccomp_init");
    decltype(&seccomp_release) release = find<decltype(seccomp_release)>("seccomp_release");
    decltype(&seccomp_attr_set) attr_set = find<decltype(seccomp_attr_set)>("seccomp_attr_set");
    decltype(&seccomp_rule_add_array) rule_add =
        find<decltype(seccomp_rule_add_array)>("seccomp_rule_add_array");
    decltype(&seccomp_export_bpf) export_bpf =
        find<decltype(seccomp_export_bpf)>("seccomp_export_bpf");
};

/// libseccomp reports a failure as a negated `errno`.
void check_seccomp(int result) {
    if (result < 0) {
        errno = -result;
        throw Error("cannot build the system-call filter for students' code: " + system_reason());
    }
}

void add_rules(const Libseccomp& seccomp, scmp_filter_ctx filter) {
    constexpr std::uint32_t refuse = SCMP_ACT_ERRNO(EPERM);
    // Calls through another ABI of the same processor, such as i386 or x32, are all refused.
    check_seccomp(seccomp.attr_set(filter, SCMP_FLTATR_ACT_BADARCH, refuse));
    // libseccomp passes over a call that the architecture lacks, as AArch64 lacks fork and vfork.
    for (const int call :
         {SCMP_SYS(fork), SCMP_SYS(vfork), SCMP_SYS(socket), SCMP_SYS(io_uring_setup),
          SCMP_SYS(kill), SCMP_SYS(ptrace), SCMP_SYS(process_vm_readv)}) {
        check_seccomp(seccomp.rule_add(filter, refuse, call, 0, nullptr));
    }
    // clone may start a thread, but not a process. A filter cannot see the flags of clone3, so that
    // call is reported as missing, and the C library falls back on clone.
    const scmp_arg_cmp starts_process{0, SCMP_CMP_MASKED_EQ, CLONE_THREAD, 0};
    check_seccomp(seccomp.rule_add(filter, refuse, SCMP_SYS(clone), 1, &starts_process));
    check_seccomp(seccomp.rule_add(filter, SCMP_ACT_ERRNO(ENOSYS), SCMP_SYS(clone3), 0, nullptr));
}

} // namespace

SyscallFilter::SyscallFilter() {
    const Libseccomp seccomp;
    const std::unique_ptr<void, decltype(seccomp.release)> filter(seccomp.init(SCMP_ACT_ALLOW),
                                                                  seccomp.release);
    check_seccomp(filter ? 0 : -ENOMEM);
    add_rules(seccomp, filter.get());

    // libseccomp 2.5 exports a program only to a file descriptor.
    Descriptor file;
    file.number = memfd_create("seccomp", MFD_CLOEXEC);
    check_seccomp(file.number < 0 ? -errno : seccomp.export_bpf(filter.get(), file.number));
    program_.resize(BPF_MAXINSNS);
    const ssize_t bytes =
        pread(file.number, program_.data(), sizeof(sock_filter) * BPF_MAXINSNS, 0);
    // The kernel would refuse a partial program with EINVAL, which `install` takes for no seccomp.
    check_seccomp(bytes > 0 && bytes % sizeof(sock_filter) == 0 ? 0 : -EIO);
    program_.resize(static_cast<std::size_t>(bytes) / sizeof(sock_filter));
}

const SyscallFilter& SyscallFilter::for_student_code() {
    static const SyscallFilter filter;
    return filter;
}

bool SyscallFilter::install() const {
    const sock_fprog program{static_cast<unsigned short>(program_.size()),
                             const_cast<sock_filter*>(program_.data())}; // the kernel only reads it
    return prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0 || errno == EINVAL;
}

} // namespace strata::labs
