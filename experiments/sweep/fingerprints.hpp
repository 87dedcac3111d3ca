/// Digests of files and of settings, by which a sweep knows its own points.
#pragma once

#include <map>
#include <mutex>
#include <string>

namespace strata::sweep {

/// 64 bits, in hexadecimal.
std::string digest_of(std::string_view text);

struct Fingerprint {
    std::string stamp; ///< the file's size, times and number
    std::string digest;
};

/// Several threads may use it at once.
class Fingerprints {
public:
    using Files = std::map<std::string, Fingerprint>;

    /// A large file whose stamp is still as in `earlier` is not read again.
    explicit Fingerprints(Files earlier) : earlier_(std::move(earlier)) {}

    /// Of the content, as it was when first asked for. Throws `Error`.
    std::string digest(const std::string& path);

    /// Throws `Error` if the file has been written since then.
    void check_unchanged(const std::string& path) const;

    /// Once no thread asks any more.
    const Files& files() const { return files_; }

private:
    Files earlier_;
    Files files_;
    mutable std::mutex mutex_;
};

} // namespace strata::sweep
