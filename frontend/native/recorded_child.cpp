#include <strata/frontend/native/recorded_child.hpp>
#include <strata/frontend/native/spawn.hpp>
#include <strata/frontend/program.hpp>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <filesystem>

namespace strata {
namespace {

#if defined(__aarch64__)
constexpr std::string_view platform = "arm64-linux";
#else
constexpr std::string_view platform = "amd64-linux";
#endif

/// Valgrind looks for a tool in its own folder, so the tool's name climbs out of that folder with
/// "..". Setting VALGRIND_LIB instead would change the program's environment.
std::string tool_option() {
    namespace fs = std::filesystem;
    // Another program that links the library uses the recorder of the `strata` on its path.
    for (const std::string& command : {std::string("/proc/self/exe"), find_program("strata")}) {
        std::error_code missing;
        const fs::path folder = fs::canonical(command, missing).parent_path();
        if (missing || !command.starts_with('/')) {
            continue;
        }
        for (const fs::path& place : {folder, folder.parent_path() / "libexec/strata"}) {
            const std::string tool = place / "strata-recorder";
            if (fs::exists(fmt::format("{}-{}", tool, platform), missing)) {
                return "--tool=../../../../../../../../../../.." + tool;
            }
        }
    }
    throw Error("native programs need the recorder, which is neither beside strata nor in "
                "../libexec/strata; install the package valgrind, and build Strata again");
}

} // namespace

RecordedChild::RecordedChild(const std::string& path, const ProgramOptions& options,
                             const FileState& state)
    : state_(state) {
    const std::string tool = tool_option();
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) {
        throw Error("cannot make a pipe: " + system_reason());
    }
    pipe_ = ends[0];
    fcntl(pipe_, F_SETPIPE_SZ, 1 << 20);
    const bool plain = path.starts_with('/') || path.starts_with("./");
    std::vector<std::string> words{"valgrind",
                                   tool,
                                   "--quiet",
                                   "--command-line-only=yes",
                                   "--vgdb=no",
                                   fmt::format("--trace-fd={}", ends[1]),
                                   plain ? path : "./" + path};
    words.insert(words.end(), options.arguments.begin(), options.arguments.end());
    // This keeps the pipe open across exec.
    std::vector<Redirection> redirections{{ends[1], ends[1]}};
    if (options.output_to_errors) {
        redirections.push_back({STDERR_FILENO, STDOUT_FILENO});
    }
    child_ = spawn(std::move(words), redirections).value_or(0);
    const std::string reason = system_reason();
    close(ends[1]);
    if (child_ == 0) {
        close(pipe_);
        throw Error("cannot run valgrind: " + reason + "; install the package valgrind");
    }
}

RecordedChild::~RecordedChild() {
    if (child_ != 0) {
        kill(child_, SIGKILL);
        waitpid(child_, nullptr, 0);
    }
    close(pipe_);
}

std::size_t RecordedChild::read(std::span<std::uint8_t> buffer) {
    const ssize_t count = state_.wait_for(pipe_) ? ::read(pipe_, buffer.data(), buffer.size()) : 0;
    return static_cast<std::size_t>(std::max<ssize_t>(count, 0));
}

void RecordedChild::wait(Outcome& outcome) {
    constexpr int poll_interval_ms = 2;
    for (int status = 0; child_ != 0 && !state_.abandoned(); poll(nullptr, 0, poll_interval_ms)) {
        if (waitpid(child_, &status, WNOHANG) != 0) {
            child_ = 0;
            (WIFSIGNALED(status) ? outcome.signal : outcome.exit_status) =
                WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status);
        }
    }
}

} // namespace strata
