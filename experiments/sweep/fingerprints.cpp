#include <strata/experiments/sweep/fingerprints.hpp>
#include <strata/traces/input/byte_source.hpp>

#include <fmt/core.h>
#include <sys/stat.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace strata::sweep {
namespace {

/// A smaller file could be written twice within one tick of the file system's clock.
constexpr off_t least_trusted_size = off_t{64} << 20;

struct stat status_of(const std::string& path) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0) {
        throw Error(fmt::format("{}: cannot read: {}", path, system_reason()));
    }
    if (!S_ISREG(status.st_mode)) {
        throw Error(path + ": is no plain file, and a sweep reads it more than once; save it to a "
                           "file, and name that");
    }
    return status;
}

std::string stamp_of(const struct stat& status) {
    return fmt::format("{} {}.{} {}.{} {}", status.st_size, status.st_mtim.tv_sec,
                       status.st_mtim.tv_nsec, status.st_ctim.tv_sec, status.st_ctim.tv_nsec,
                       status.st_ino);
}

std::string digest_of_file(const std::string& path) {
    FileState file;
    const std::unique_ptr<ByteSource> source = open_file(path, file);
    std::vector<std::uint8_t> buffer(std::size_t{1} << 18);
    XXH64_state_t state;
    XXH64_reset(&state, 0);
    while (const std::size_t count = source->read(buffer)) {
        XXH64_update(&state, buffer.data(), count);
    }
    return fmt::format("{:016x}", XXH64_digest(&state));
}

} // namespace

std::string digest_of(std::string_view text) {
    return fmt::format("{:016x}", XXH64(text.data(), text.size(), 0));
}

std::string Fingerprints::digest(const std::string& path) {
    const std::lock_guard lock(mutex_);
    if (!files_.contains(path)) {
        const struct stat status = status_of(path);
        const std::string stamp = stamp_of(status);
        const auto known = earlier_.find(path);
        const bool trusted = known != earlier_.end() && known->second.stamp == stamp &&
                             status.st_size >= least_trusted_size;
        files_.emplace(path, trusted ? known->second : Fingerprint{stamp, digest_of_file(path)});
    }
    return files_.at(path).digest;
}

void Fingerprints::check_unchanged(const std::string& path) const {
    const std::lock_guard lock(mutex_);
    const Fingerprint& known = files_.at(path);
    if (stamp_of(status_of(path)) != known.stamp && digest_of_file(path) != known.digest) {
        throw Error(path + ": it changed while the sweep ran; run the sweep again");
    }
}

} // namespace strata::sweep
