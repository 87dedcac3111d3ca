/// The system calls on files and standard streams.
#pragma once

#include <strata/frontend/program.hpp>
#include <strata/frontend/riscv/syscall.hpp>

#include <map>

namespace strata::riscv {

/// The streams always look like pipes, and files have no times or owners, so that the guest does
/// the same work wherever it runs.
class FileCalls {
public:
    FileCalls(const ProgramOptions& options, const FileState& state);

    /// Serves a file system call, or returns nothing for any other call. Throws `SyscallError`.
    std::optional<std::uint64_t> serve(const Syscall& call);

    /// Reads part of an open file, for `mmap`.
    void read_at(int descriptor, std::span<std::uint8_t> out, std::uint64_t offset);

    const Sandbox& sandbox() const { return sandbox_; }

private:
    struct OpenFile {
        int host;
        unsigned flags;     // as the guest gave them
        Sandbox::Path path; // empty for a standard stream, which stays open
        std::vector<std::pair<std::string, bool>> entries; // a folder's entries still to be listed

        OpenFile(int descriptor, unsigned guest_flags, Sandbox::Path real)
            : host(descriptor), flags(guest_flags), path(std::move(real)) {}
        OpenFile(const OpenFile&) = delete;
        OpenFile& operator=(const OpenFile&) = delete;
        ~OpenFile();
    };

    const std::shared_ptr<OpenFile>& file(int descriptor);
    std::uint64_t install(std::shared_ptr<OpenFile> opened, int least);
    Sandbox::Path path_of(const Syscall& call, std::size_t first, Sandbox::Use use,
                          bool follow = true);
    std::uint64_t open(const Syscall& call);
    std::uint64_t transfer(const Syscall& call, bool writes, std::uint64_t address,
                           std::uint64_t length,
                           std::optional<std::uint64_t> offset = std::nullopt);
    std::uint64_t transfer_vector(const Syscall& call, bool writes);
    std::uint64_t read_stream(int host, std::span<std::uint8_t> out) const;
    std::uint64_t put_stat(const Syscall& call, std::uint64_t address, const OpenFile* opened,
                           const Sandbox::Path& path);
    std::uint64_t list_folder(const Syscall& call);
    std::uint64_t serve_fcntl(const Syscall& call);
    void charge_quota(std::uint64_t bytes);

    Sandbox sandbox_;
    Sandbox::Path current_ = sandbox_.working_folder(); // the guest's own, which `chdir` changes
    const FileState& state_;
    std::map<int, std::shared_ptr<OpenFile>> files_;
    std::map<std::pair<std::uint64_t, std::uint64_t>, std::uint64_t> inodes_;
    std::uint64_t quota_left_ = std::uint64_t{1} << 30;
};

} // namespace strata::riscv
