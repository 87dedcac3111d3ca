#include <strata/frontend/native/spawn.hpp>

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

namespace strata {
namespace {

/// Collects one output stream of a child in a memory file, so that the child never blocks on it.
class OutputCapture {
public:
    OutputCapture() : descriptor(memfd_create("output", MFD_CLOEXEC)) {}
    OutputCapture(const OutputCapture&) = delete;
    OutputCapture& operator=(const OutputCapture&) = delete;
    ~OutputCapture() { close(descriptor); }

    std::string text() const {
        std::string all(std::max<off_t>(lseek(descriptor, 0, SEEK_END), 0), '\0');
        all.resize(std::max<ssize_t>(pread(descriptor, all.data(), all.size(), 0), 0));
        return all.erase(all.find_last_not_of('\n') + 1);
    }

    const int descriptor;
};

} // namespace

std::optional<pid_t> spawn(std::vector<std::string> words,
                           const std::vector<Redirection>& redirections, std::string_view hidden) {
    std::vector<std::string> environment;
    for (char** variable = environ; *variable != nullptr; ++variable) {
        if (hidden.empty() || !std::string_view(*variable).starts_with(hidden)) {
            environment.emplace_back(*variable);
        }
    }
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (const auto& [from, to] : redirections) {
        from == Redirection::nothing
            ? posix_spawn_file_actions_addopen(&actions, to, "/dev/null", O_RDONLY, 0)
            : posix_spawn_file_actions_adddup2(&actions, from, to);
    }
    // The child must not inherit Strata's ignoring of these signals.
    sigset_t usual;
    sigemptyset(&usual);
    sigaddset(&usual, SIGPIPE);
    sigaddset(&usual, SIGXFSZ);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &usual);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    pid_t child = 0;
    const int failure = posix_spawnp(&child, words[0].c_str(), &actions, &attributes,
                                     pointers_to(words).data(), pointers_to(environment).data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    errno = failure;
    return failure == 0 ? std::optional(child) : std::nullopt;
}

std::optional<ProcessOutput> run_to_end(std::vector<std::string> words, std::string_view hidden) {
    const OutputCapture output;
    const OutputCapture errors;
    if (output.descriptor < 0 || errors.descriptor < 0) {
        return std::nullopt;
    }
    const std::optional<pid_t> child = spawn(std::move(words),
                                             {{Redirection::nothing, STDIN_FILENO},
                                              {output.descriptor, STDOUT_FILENO},
                                              {errors.descriptor, STDERR_FILENO}},
                                             hidden);
    if (!child) {
        return std::nullopt;
    }
    int status = 0;
    while (waitpid(*child, &status, 0) < 0 && errno == EINTR) {
    }
    return ProcessOutput{status == 0, output.text(), errors.text()};
}

std::vector<char*> pointers_to(std::vector<std::string>& words) {
    std::vector<char*> pointers(words.size() + 1);
    std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
    return pointers;
}

} // namespace strata
