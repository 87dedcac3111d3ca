// The guest has one thread and cannot make links, so it cannot change a path between check and use.
#include <strata/frontend/riscv/sandbox.hpp>
#include <strata/kernel/error.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata::riscv {
namespace {

using Path = Sandbox::Path;

bool lies_in(const Path& path, const Path& folder) {
    return std::mismatch(folder.begin(), folder.end(), path.begin(), path.end()).first ==
           folder.end();
}

Path real_folder(const std::string& name, std::string_view flag) {
    std::error_code failure;
    Path path = std::filesystem::canonical(name, failure);
    if (failure || !is_directory(path)) {
        throw Error(fmt::format("{} {}: is no folder; name one that exists", flag, name));
    }
    return path;
}

} // namespace

Sandbox::Sandbox(const std::vector<std::string>& readable, const std::vector<std::string>& writable)
    : readable_{real_folder(".", "the working folder")} {
    for (const std::string& name : readable) {
        readable_.push_back(real_folder(name, "--allow-read"));
    }
    for (const std::string& name : writable) {
        writable_.push_back(real_folder(name, "--allow-write"));
        readable_.push_back(writable_.back());
    }
}

bool Sandbox::allows(const Path& path, Use use) const {
    // /proc and /sys would expose Strata's own memory and descriptors, so they are refused even if
    // the user allowed "/".
    if (lies_in(path, "/proc") || lies_in(path, "/sys")) {
        return false;
    }
    const std::vector<Path>& folders = use == Use::read ? readable_ : writable_;
    return std::any_of(folders.begin(), folders.end(), [&](const Path& folder) {
        return lies_in(path, folder) && (use == Use::read || path != folder);
    });
}

Path Sandbox::resolve(const Path& path, Use use, bool follow) {
    constexpr std::size_t most_named = 5;
    const Path whole = path.has_filename() ? path : path.parent_path();
    std::error_code failure;
    Path real = canonical(whole.parent_path(), failure) / whole.filename();
    std::error_code absent;
    if (!failure && (whole.filename() == "." || whole.filename() == ".." ||
                     (follow && is_symlink(real, absent)))) {
        real = canonical(real, failure);
    }
    // A missing path is judged by where it would be, so that the error reveals nothing about files
    // outside the sandbox.
    if (!allows(failure ? weakly_canonical(whole, absent) : real, use)) {
        if (refusals_.size() < most_named) {
            const char* const verb = use == Use::read ? "read" : "write";
            const Path shown = whole.lexically_normal();
            const bool never =
                lies_in(shown, "/proc") || lies_in(shown, "/sys") || lies_in(shown, "/dev");
            refusals_.insert(
                fmt::format("the program may not {} {}{}", verb,
                            quote((lies_in(shown, working_folder())
                                       ? shown.lexically_proximate(working_folder())
                                       : shown)
                                      .string()),
                            never ? "" : fmt::format("; allow its folder with --allow-{}", verb)));
        }
        throw SyscallError{EACCES};
    }
    if (failure) {
        throw SyscallError{failure.value()};
    }
    return real;
}

} // namespace strata::riscv
