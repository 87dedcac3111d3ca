#include <strata/labs/grading/spreadsheet.hpp>
#include <strata/labs/sandbox/confinement.hpp>

#include <fcntl.h>
#include <link.h>
#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/landlock.h>
#include <linux/seccomp.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <vector>

namespace strata::labs {
namespace {

constexpr std::uint64_t to_read = LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_EXECUTE;
constexpr std::uint64_t to_browse = to_read | LANDLOCK_ACCESS_FS_READ_DIR;

long landlock_version() {
    return syscall(SYS_landlock_create_ruleset, nullptr, 0, LANDLOCK_CREATE_RULESET_VERSION);
}

/// The first version has 13 rights; the second adds moving files, and the third truncating them.
std::uint64_t all_rights(long version) {
    return (std::uint64_t{1} << (12 + std::min(version, 3L))) - 1;
}

std::vector<fs::path> loaded_libraries() {
    std::vector<fs::path> paths;
    dl_iterate_phdr(
        [](dl_phdr_info* library, std::size_t /*size*/, void* list) {
            static_cast<std::vector<fs::path>*>(list)->emplace_back(library->dlpi_name);
            return 0;
        },
        &paths);
    return paths;
}

/// Each program that the compiler's name may stand for, since a cluster's is often not in /usr.
std::vector<fs::path> compilers() {
    const auto variable = [](const char* name, const char* marks) {
        const char* const value = std::getenv(name);
        return parts_of(value == nullptr ? "" : value, marks);
    };
    Row names = variable("CXX", " ");
    names.emplace_back("c++");
    std::vector<fs::path> found;
    for (const fs::path folder : variable("PATH", ":")) {
        for (const std::string& name : names) {
            std::error_code failure;
            if (fs::path place = canonical(folder / name, failure); !failure) {
                found.push_back(std::move(place));
            }
        }
    }
    return found;
}

bool forbid_calls() {
#if defined(__x86_64__) || defined(__aarch64__)
    constexpr auto load = [](std::uint32_t offset) {
        return sock_filter{BPF_LD | BPF_W | BPF_ABS, 0, 0, offset};
    };
    constexpr auto give = [](std::uint32_t verdict) {
        return sock_filter{BPF_RET | BPF_K, 0, 0, verdict};
    };
    constexpr auto test = [](std::uint16_t how, std::uint32_t value, std::uint8_t skip_if,
                             std::uint8_t skip_unless) {
        return sock_filter{static_cast<std::uint16_t>(BPF_JMP | how), skip_if, skip_unless, value};
    };
    constexpr sock_filter refuse = give(SECCOMP_RET_ERRNO | EPERM);
    std::array program {
        load(offsetof(seccomp_data, arch)),
#if defined(__x86_64__)
            test(BPF_JEQ, AUDIT_ARCH_X86_64, 1, 0), refuse, load(offsetof(seccomp_data, nr)),
            test(BPF_JGE, __X32_SYSCALL_BIT, 0, 1), refuse, test(BPF_JEQ, SYS_fork, 0, 1), refuse,
            test(BPF_JEQ, SYS_vfork, 0, 1), refuse,
#else
            test(BPF_JEQ, AUDIT_ARCH_AARCH64, 1, 0), refuse, load(offsetof(seccomp_data, nr)),
#endif
            test(BPF_JEQ, SYS_socket, 0, 1), refuse, test(BPF_JEQ, SYS_io_uring_setup, 0, 1),
            refuse, test(BPF_JEQ, SYS_kill, 0, 1), refuse, test(BPF_JEQ, SYS_ptrace, 0, 1), refuse,
            test(BPF_JEQ, SYS_process_vm_readv, 0, 1), refuse,
            // A filter cannot see clone3's flags, so the C library is made to fall back on clone.
            test(BPF_JEQ, SYS_clone3, 0, 1), give(SECCOMP_RET_ERRNO | ENOSYS),
            test(BPF_JEQ, SYS_clone, 0, 3), load(offsetof(seccomp_data, args)),
            test(BPF_JSET, CLONE_THREAD, 1, 0), refuse, give(SECCOMP_RET_ALLOW)
    };
    const sock_fprog filter{static_cast<unsigned short>(program.size()), program.data()};
    return prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0 || errno == EINVAL;
#else
    return true;
#endif
}

} // namespace

Confinement::Confinement(const fs::path& folder, Work work) : work_(work) {
    const long version = landlock_version();
    if (version < 1) {
        return;
    }
    landlock_ruleset_attr handled{};
    handled.handled_access_fs = all_rights(version);
    rules_ = static_cast<int>(syscall(SYS_landlock_create_ruleset, &handled, sizeof handled, 0));
    std::vector<fs::path> prefixes{"/", "/usr", "/usr/local"};
    for (const fs::path& compiler : compilers()) {
        prefixes.push_back(compiler.parent_path().parent_path());
    }
    for (const fs::path& prefix : prefixes) {
        for (const char* part : {"bin", "include", "lib", "lib64", "libexec"}) {
            permit(prefix / part, to_browse);
        }
    }
    for (const fs::path& library : loaded_libraries()) {
        permit(library, to_read);
    }
    for (const char* file : {"/proc/self/exe", "/etc/ld.so.cache", "/dev/urandom"}) {
        permit(file, to_read);
    }
    permit("/dev/null", LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_WRITE_FILE);
    permit(folder, work == Work::compiling ? all_rights(version) : to_browse);
}

Confinement::~Confinement() {
    if (rules_ >= 0) {
        close(rules_);
    }
}

void Confinement::permit(const fs::path& path, std::uint64_t rights) const {
    if (const int place = open(path.c_str(), O_PATH | O_CLOEXEC); place >= 0) {
        const landlock_path_beneath_attr rule{rights, place};
        syscall(SYS_landlock_add_rule, rules_, LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
        close(place);
    }
}

bool Confinement::enter() const {
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           (!hides_files() || syscall(SYS_landlock_restrict_self, rules_, 0) == 0) &&
           (work_ == Work::compiling || forbid_calls());
}

bool Confinement::hides_files() {
    return landlock_version() >= 1;
}

} // namespace strata::labs
