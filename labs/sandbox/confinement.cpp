#include <strata/labs/sandbox/confinement.hpp>
#include <strata/labs/strings.hpp>

#include <fcntl.h>
#include <link.h>
#include <linux/landlock.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <vector>

namespace strata::labs {
namespace {

constexpr std::uint64_t to_read = LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_EXECUTE;
constexpr std::uint64_t to_browse = to_read | LANDLOCK_ACCESS_FS_READ_DIR;

long landlock_version() {
    return syscall(SYS_landlock_create_ruleset, nullptr, 0, LANDLOCK_CREATE_RULESET_VERSION);
}

/// Landlock's first ABI version has 13 access rights. The second adds moving files, and the third
/// truncating them.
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

/// Finds every program on PATH that may be the compiler, since a cluster's compiler is often
/// outside /usr.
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

} // namespace

Confinement::Confinement(const fs::path& folder, Work work)
    : filter_(work == Work::running ? &SyscallFilter::for_student_code() : nullptr) {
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
           (filter_ == nullptr || filter_->install());
}

bool Confinement::hides_files() {
    return landlock_version() >= 1;
}

} // namespace strata::labs
