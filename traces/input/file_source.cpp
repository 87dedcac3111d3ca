#include <strata/traces/input/byte_source.hpp>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

namespace strata {
namespace {

class FileSource final : public ByteSource {
public:
    FileSource(int descriptor, FileState& state) : descriptor_(descriptor), state_(state) {}
    FileSource(const FileSource&) = delete;
    FileSource& operator=(const FileSource&) = delete;
    ~FileSource() override { ::close(descriptor_); }

    std::size_t read(std::span<std::uint8_t> buffer) override {
        while (state_.length ? !state_.abandoned() : state_.wait_for(descriptor_)) {
            const ssize_t count = ::read(descriptor_, buffer.data(), buffer.size());
            if (count >= 0) {
                state_.position += static_cast<std::uint64_t>(count);
                return static_cast<std::size_t>(count);
            }
            if (errno != EINTR && errno != EAGAIN) {
                throw Damage(fmt::format("offset {}: cannot read: {}", state_.position.load(),
                                         system_reason()));
            }
        }
        return 0;
    }

    std::optional<std::uint64_t> length() const override { return state_.length; }

    void seek(std::uint64_t offset) override {
        if (::lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET) < 0) {
            throw Damage(fmt::format("offset {}: cannot seek: {}", offset, system_reason()));
        }
        state_.position = offset;
    }

private:
    int descriptor_;
    FileState& state_;
};

} // namespace

bool FileState::wait_for(int descriptor) const {
    constexpr int poll_interval_ms = 50;
    while (!abandoned()) {
        if (pollfd wanted{descriptor, POLLIN, 0}; ::poll(&wanted, 1, poll_interval_ms) > 0) {
            return true;
        }
    }
    return false;
}

std::unique_ptr<ByteSource> open_file(const std::string& path, FileState& state) {
    const int descriptor =
        path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        throw Error(fmt::format("{}: cannot open: {}", display_name(path), system_reason()));
    }
    auto source = std::make_unique<FileSource>(descriptor, state);
    struct stat status {};
    ::fstat(descriptor, &status);
    if (S_ISDIR(status.st_mode)) {
        throw Error(fmt::format("{}: is a folder; name a file in it", display_name(path)));
    }
    if (S_ISREG(status.st_mode) && ::lseek(descriptor, 0, SEEK_CUR) == 0) {
        state.length = static_cast<std::uint64_t>(status.st_size);
    }
    return source;
}

} // namespace strata
