#include <strata/frontend/riscv/file_calls.hpp>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

namespace strata::riscv {
namespace {

using Use = Sandbox::Use;

// clang-format off
enum Number : std::uint64_t {
    getcwd = 17, dup = 23, dup3 = 24, fcntl = 25, ioctl = 29, mkdirat = 34, unlinkat = 35,
    ftruncate = 46, faccessat = 48, chdir = 49, openat = 56, close = 57, getdents = 61, lseek = 62,
    read = 63, write = 64, readv = 65, writev = 66, pread = 67, pwrite = 68, readlinkat = 78,
    fstatat = 79, fstat = 80, fsync = 82, fdatasync = 83, renameat2 = 276, faccessat2 = 439,
};
// clang-format on

constexpr int most_open = 256;
constexpr std::uint64_t block = 4096;
/// These `open` flags have the same values on every host as on RISC-V.
constexpr unsigned shared_flags = O_ACCMODE | O_CREAT | O_EXCL | O_TRUNC | O_APPEND;
constexpr unsigned must_be_folder = 0200000, no_follow = 0400000;

std::uint64_t checked(long result) {
    Syscall::require(result >= 0, errno);
    return static_cast<std::uint64_t>(result);
}

} // namespace

FileCalls::OpenFile::~OpenFile() {
    if (!path.empty()) {
        ::close(host);
    }
}

FileCalls::FileCalls(const ProgramOptions& options, const FileState& state)
    : sandbox_(options.readable, options.writable), state_(state) {
    install(std::make_shared<OpenFile>(STDIN_FILENO, O_RDONLY, ""), 0);
    for (const int host :
         {options.output_to_errors ? STDERR_FILENO : STDOUT_FILENO, STDERR_FILENO}) {
        install(std::make_shared<OpenFile>(host, O_WRONLY, ""), 0);
    }
}

const std::shared_ptr<FileCalls::OpenFile>& FileCalls::file(int descriptor) {
    Syscall::require(files_.contains(descriptor), EBADF);
    return files_[descriptor];
}

std::uint64_t FileCalls::install(std::shared_ptr<OpenFile> opened, int least) {
    while (files_.contains(least)) {
        ++least;
    }
    Syscall::require(least >= 0 && least < most_open, EMFILE);
    files_[least] = std::move(opened);
    return static_cast<std::uint64_t>(least);
}

/// Resolves the folder descriptor and the name in arguments `first` and `first + 1`.
Sandbox::Path FileCalls::path_of(const Syscall& call, std::size_t first, Use use, bool follow) {
    const Sandbox::Path name = call.text(call[first + 1]);
    Syscall::require(!name.empty(), ENOENT);
    const bool from_working = name.is_absolute() || call.integer(first) == AT_FDCWD;
    const Sandbox::Path& base = from_working ? current_ : file(call.integer(first))->path;
    Syscall::require(!base.empty(), ENOTDIR);
    return sandbox_.resolve(base / name, use, follow);
}

void FileCalls::charge_quota(std::uint64_t bytes) {
    Syscall::require(bytes <= quota_left_, ENOSPC);
    quota_left_ -= bytes;
}

std::uint64_t FileCalls::open(const Syscall& call) {
    const auto flags = static_cast<unsigned>(call[2]);
    const bool null = call.text(call[1]) == "/dev/null";
    const bool changes = (flags & (O_ACCMODE | O_CREAT | O_TRUNC)) != 0;
    const Sandbox::Path path =
        null ? "/dev/null"
             : path_of(call, 0, changes ? Use::write : Use::read, (flags & no_follow) == 0);
    std::error_code absent;
    Syscall::require(null || !is_other(symlink_status(path, absent)), EACCES);
    charge_quota(changes && !exists(path, absent) ? block : 0);
    const unsigned host_flags = (flags & shared_flags) | O_NOFOLLOW | O_CLOEXEC |
                                ((flags & must_be_folder) != 0 ? O_DIRECTORY : 0);
    const auto host =
        static_cast<int>(checked(::open(path.c_str(), static_cast<int>(host_flags), 0666)));
    const auto opened = std::make_shared<OpenFile>(host, flags, path);
    if (std::filesystem::directory_iterator entries(path, absent); !absent) {
        opened->entries = {{".", true}, {"..", true}};
        for (const auto& entry : entries) {
            opened->entries.emplace_back(entry.path().filename(),
                                         is_directory(entry.symlink_status()));
        }
        std::sort(opened->entries.rbegin(), opened->entries.rend());
    }
    return install(opened, 0);
}

/// Fills all of `out` unless the input is a terminal, so that the timing of a pipe cannot change
/// the run.
std::uint64_t FileCalls::read_stream(int host, std::span<std::uint8_t> out) const {
    std::uint64_t done = 0;
    while (done < out.size() && (done == 0 || isatty(host) == 0) && state_.wait_for(host)) {
        const std::uint64_t count = checked(::read(host, &out[done], out.size() - done));
        if (count == 0) {
            break;
        }
        done += count;
    }
    return done;
}

std::uint64_t FileCalls::transfer(const Syscall& call, bool writes, std::uint64_t address,
                                  std::uint64_t length, std::optional<std::uint64_t> offset) {
    const OpenFile& opened = *file(call.integer(0));
    const bool stream = opened.path.empty();
    Syscall::require((opened.flags & O_ACCMODE) != (writes ? O_RDONLY : O_WRONLY), EBADF);
    Syscall::require(!stream || !offset, ESPIPE);
    const auto bytes =
        call.bytes(address, length, writes ? GuestMemory::readable : GuestMemory::writable);
    const auto at = static_cast<off_t>(offset.value_or(0));
    if (!writes) {
        return stream ? read_stream(opened.host, bytes)
                      : checked(offset ? ::pread(opened.host, bytes.data(), length, at)
                                       : ::read(opened.host, bytes.data(), length));
    }
    if (!stream && opened.path != "/dev/null") {
        // A write anywhere but at the end of the file is charged an extra block of the disk quota.
        const off_t place = offset ? at : ::lseek(opened.host, 0, SEEK_CUR);
        struct stat status {};
        ::fstat(opened.host, &status);
        charge_quota(length + (place == status.st_size ? 0 : block));
    }
    return checked(offset ? ::pwrite(opened.host, bytes.data(), length, at)
                          : ::write(opened.host, bytes.data(), length));
}

std::uint64_t FileCalls::transfer_vector(const Syscall& call, bool writes) {
    constexpr std::uint64_t most_parts = 1024;
    Syscall::require(call[2] <= most_parts, EINVAL);
    std::uint64_t total = 0;
    for (std::uint64_t part = call[1]; part < call[1] + 16 * call[2]; part += 16) {
        const std::uint64_t length = call.word(part + 8);
        const std::uint64_t done = transfer(call, writes, call.word(part), length);
        total += done;
        if (done < length) {
            break;
        }
    }
    return total;
}

void FileCalls::read_at(int descriptor, std::span<std::uint8_t> out, std::uint64_t offset) {
    Syscall::require(!file(descriptor)->path.empty(), ENODEV);
    checked(::pread(file(descriptor)->host, out.data(), out.size(), static_cast<off_t>(offset)));
}

/// Writes a `struct stat` for `opened`, or for `path` if that is null.
std::uint64_t FileCalls::put_stat(const Syscall& call, std::uint64_t address,
                                  const OpenFile* opened, const Sandbox::Path& path) {
    struct stat status {};
    status.st_mode = S_IFIFO;
    if (opened == nullptr || !opened->path.empty()) {
        checked(opened == nullptr ? lstat(path.c_str(), &status) : ::fstat(opened->host, &status));
    }
    const std::uint64_t inode =
        inodes_.try_emplace({status.st_dev, status.st_ino}, inodes_.size() + 1).first->second;
    const std::uint64_t mode = (status.st_mode & S_IFMT) | (S_ISDIR(status.st_mode) ? 0755 : 0644);
    const auto size = static_cast<std::uint64_t>(S_ISDIR(status.st_mode) ? 0 : status.st_size);
    call.put(address,
             {1, inode, mode | std::uint64_t{1} << 32, 0, 0, 0, size, block, (size + 511) / 512},
             128);
    return 0;
}

std::uint64_t FileCalls::list_folder(const Syscall& call) {
    constexpr std::uint64_t name_at = 19, folder = 4, unknown = 0;
    auto& entries = file(call.integer(0))->entries;
    std::uint64_t used = 0;
    for (; !entries.empty(); entries.pop_back()) {
        const auto& [name, is_folder] = entries.back();
        const std::uint64_t length = (name_at + name.size() + 8) / 8 * 8;
        if (used + length > call[2]) {
            Syscall::require(used > 0, EINVAL);
            break;
        }
        call.put(call[1] + used, {entries.size(), 0, length | (is_folder ? folder : unknown) << 16},
                 length);
        call.put_text(call[1] + used + name_at, name);
        used += length;
    }
    return used;
}

std::uint64_t FileCalls::serve_fcntl(const Syscall& call) {
    const std::shared_ptr<OpenFile> opened = file(call.integer(0));
    const int request = call.integer(1);
    if (request == F_DUPFD || request == F_DUPFD_CLOEXEC) {
        return install(opened, call.integer(2));
    }
    Syscall::require(request >= F_GETFD && request <= F_SETFL, EINVAL);
    return request == F_GETFL ? opened->flags & (O_ACCMODE | O_APPEND) : 0;
}

std::optional<std::uint64_t> FileCalls::serve(const Syscall& call) {
    const auto seekable = [&] {
        Syscall::require(!file(call.integer(0))->path.empty(), ESPIPE);
        return file(call.integer(0))->host;
    };
    switch (call.number) {
    case openat:
        return open(call);
    case close:
        Syscall::require(files_.erase(call.integer(0)) == 1, EBADF);
        return 0;
    case read:
    case write:
        return transfer(call, call.number == write, call[1], call[2]);
    case pread:
    case pwrite:
        return transfer(call, call.number == pwrite, call[1], call[2], call[3]);
    case readv:
    case writev:
        return transfer_vector(call, call.number == writev);
    case lseek:
        return checked(::lseek(seekable(), static_cast<off_t>(call[1]), call.integer(2)));
    case ftruncate:
        charge_quota(call[1]);
        return checked(::ftruncate(seekable(), static_cast<off_t>(call[1])));
    case fsync:
    case fdatasync:
        seekable();
        return 0;
    case fstat:
        return put_stat(call, call[1], file(call.integer(0)).get(), "");
    case fstatat:
        return (call[3] & AT_EMPTY_PATH) != 0 && call.text(call[1]).empty()
                   ? put_stat(call, call[2], file(call.integer(0)).get(), "")
                   : put_stat(call, call[2], nullptr,
                              path_of(call, 0, Use::read, (call[3] & AT_SYMLINK_NOFOLLOW) == 0));
    case faccessat:
    case faccessat2:
        return checked(
            access(path_of(call, 0, (call[2] & W_OK) != 0 ? Use::write : Use::read).c_str(),
                   call.integer(2)));
    case readlinkat: {
        // The C library reads this link at every start, and copes if it is missing.
        Syscall::require(call.text(call[1]) != "/proc/self/exe", ENOENT);
        const auto out = call.bytes(call[2], call[3], GuestMemory::writable);
        return checked(readlink(path_of(call, 0, Use::read, false).c_str(),
                                reinterpret_cast<char*>(out.data()), out.size()));
    }
    case mkdirat:
        charge_quota(block);
        return checked(mkdir(path_of(call, 0, Use::write, false).c_str(), 0777));
    case unlinkat:
        return checked(
            ::unlinkat(AT_FDCWD, path_of(call, 0, Use::write, false).c_str(), call.integer(2)));
    case renameat2:
        Syscall::require(call[4] == 0, EINVAL);
        return checked(rename(path_of(call, 0, Use::write, false).c_str(),
                              path_of(call, 2, Use::write, false).c_str()));
    case getdents:
        return list_folder(call);
    case chdir: {
        const Sandbox::Path folder =
            sandbox_.resolve(current_ / call.text(call[0]), Use::read, true);
        std::error_code failure;
        Syscall::require(is_directory(folder, failure), failure ? failure.value() : ENOTDIR);
        current_ = folder;
        return 0;
    }
    case getcwd:
        Syscall::require(current_.string().size() < call[1], ERANGE);
        call.put_text(call[0], current_);
        return current_.string().size() + 1;
    case dup:
        return install(file(call.integer(0)), 0);
    case dup3: {
        const std::shared_ptr<OpenFile> opened = file(call.integer(0));
        files_.erase(call.integer(1));
        return install(opened, call.integer(1));
    }
    case fcntl:
        return serve_fcntl(call);
    case ioctl:
        throw SyscallError{ENOTTY};
    default:
        return std::nullopt;
    }
}

} // namespace strata::riscv
