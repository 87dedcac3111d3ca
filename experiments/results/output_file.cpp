#include <strata/experiments/results/output_file.hpp>
#include <strata/kernel/error.hpp>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <random>
#include <utility>

namespace strata {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t buffer_size = std::size_t{1} << 16;

/// With links followed, even one to a file that does not exist yet.
fs::path resolve(fs::path path) {
    constexpr int most_links = 40;
    std::error_code ignored;
    for (int link = 0; link < most_links && fs::is_symlink(path, ignored); ++link) {
        path = path.parent_path() / fs::read_symlink(path, ignored);
    }
    const fs::path resolved = fs::weakly_canonical(fs::absolute(path, ignored), ignored);
    return resolved.empty() ? path : resolved;
}

bool is_standard_output(const std::string& path) {
    return path == "-" || path == "/dev/stdout";
}

bool is_special(const std::string& path) {
    std::error_code ignored;
    return fs::exists(path, ignored) && !fs::is_regular_file(path, ignored);
}

bool same_file(const std::string& a, const std::string& b) {
    std::error_code ignored;
    return !is_special(a) && (fs::equivalent(a, b, ignored) || resolve(a) == resolve(b));
}

/// Calls `make` with names in `folder` until it finds a free one. Empty if it fails otherwise.
template <class Make>
std::string claim_name(const fs::path& folder, Make make) {
    for (std::random_device dice;;) {
        std::string name = folder / fmt::format(".strata-{:08x}", dice());
        if (make(name.c_str()) >= 0) {
            return name;
        }
        if (errno != EEXIST) {
            return {};
        }
    }
}

} // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
    if (is_standard_output(path_)) {
        descriptor_ = dup(STDOUT_FILENO);
    } else if (is_special(path_)) {
        descriptor_ = ::open(path_.c_str(), O_WRONLY | O_CLOEXEC);
    } else {
        destination_ = resolve(path_);
        // A file with no name leaves nothing behind after a kill. Not every file system has them.
        constexpr mode_t mode = 0666;
        if (access("/proc/self/fd", X_OK) == 0) {
            descriptor_ =
                ::open(destination_.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
        }
        if (descriptor_ < 0) {
            temporary_ = claim_name(destination_.parent_path(), [&](const char* name) {
                return descriptor_ = ::open(name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode);
            });
        }
    }
    if (descriptor_ < 0) {
        fail();
    }
}

OutputFile::~OutputFile() {
    if (descriptor_ >= 0) {
        close(descriptor_);
    }
    if (!temporary_.empty()) {
        unlink(temporary_.c_str());
    }
}

void OutputFile::write(std::string_view text) {
    buffer_ += text;
    if (buffer_.size() >= buffer_size) {
        flush();
    }
}

void OutputFile::flush() {
    for (std::string_view rest = buffer_; !rest.empty();) {
        const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
        if (written < 0 && errno == EPIPE && is_standard_output(path_)) {
            buffer_.clear();
            throw ReaderGone();
        }
        if (written < 0 && errno != EINTR) {
            fail();
        }
        rest.remove_prefix(written < 0 ? 0 : static_cast<std::size_t>(written));
    }
    buffer_.clear();
}

void OutputFile::commit() {
    flush();
    if (destination_.empty() || descriptor_ < 0) {
        return;
    }
    if (struct stat old{}; stat(destination_.c_str(), &old) == 0) {
        fchmod(descriptor_, old.st_mode & 0777); // some file systems have none to keep
    }
    if (temporary_.empty()) {
        const std::string nameless = fmt::format("/proc/self/fd/{}", descriptor_);
        temporary_ = claim_name(destination_.parent_path(), [&](const char* name) {
            return linkat(AT_FDCWD, nameless.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW);
        });
    }
    if (temporary_.empty() || close(std::exchange(descriptor_, -1)) != 0 ||
        rename(temporary_.c_str(), destination_.c_str()) != 0) {
        fail();
    }
    temporary_.clear();
}

void OutputFile::fail() const {
    const std::string reason = system_reason();
    throw Error(fmt::format("{}: cannot write: {}; check the folder, its permissions and its space",
                            path_ == "-" ? "standard output" : path_, reason));
}

OutputFile* Outputs::open(const std::string& path) {
    if (path.empty()) {
        return nullptr;
    }
    if (is_standard_output(path)) {
        if (std::exchange(uses_standard_output_, true)) {
            throw UsageError("only one output can go to standard output; give the other a file");
        }
        return &files_.emplace_back(path);
    }
    for (const std::string& input : inputs_) {
        if (same_file(path, input == "-" ? "/dev/stdin" : input)) {
            throw Error(path + ": this is an input, and would be overwritten; choose another name");
        }
    }
    for (const std::string& other : paths_) {
        if (same_file(path, other)) {
            throw UsageError(path + ": two outputs have this name; give each its own");
        }
    }
    paths_.push_back(path);
    return &files_.emplace_back(path);
}

OutputFile* Outputs::text() {
    return uses_standard_output_ ? nullptr : open("-");
}

void Outputs::commit() {
    // All are flushed first, so that a full disk shows before any file is replaced.
    for (OutputFile& file : files_) {
        try {
            file.flush();
        } catch (const ReaderGone&) {
            continue; // the files are still wanted
        }
    }
    for (OutputFile& file : files_) {
        file.commit();
    }
}

} // namespace strata
