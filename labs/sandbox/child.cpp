#include <strata/frontend/native/spawn.hpp>
#include <strata/kernel/error.hpp>
#include <strata/labs/sandbox/child.hpp>
#include <strata/labs/sandbox/descriptor.hpp>

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <utility>

namespace strata::labs {
namespace {

constexpr int channels = 3; // standard output, standard error and the side channel

// AddressSanitizer needs terabytes of address space and reads /proc, so its builds, which are only
// for tests, set no memory limit and confine nothing.
#if defined(__clang__)
constexpr bool sanitized = __has_feature(address_sanitizer);
#else
constexpr bool sanitized = false;
#endif

[[noreturn]] void cannot_start() {
    throw Error("cannot start a process for the simulator: " + system_reason());
}

std::vector<std::string> environment_for(const fs::path& folder) {
    std::vector<std::string> settings{"LC_ALL=C", "HOME=" + folder.string(),
                                      "TMPDIR=" + folder.string()};
    for (const std::string name : {"PATH", "LD_LIBRARY_PATH", "CXX"}) {
        if (const char* value = std::getenv(name.c_str())) {
            settings.push_back(name + "=" + value);
        }
    }
    return settings;
}

/// Sets a resource limit, but never above the current hard limit.
bool limit(int resource, std::uint64_t soft, std::uint64_t hard) {
    rlimit bounds{};
    getrlimit(resource, &bounds);
    bounds = {std::min<rlim_t>(soft, bounds.rlim_max), std::min<rlim_t>(hard, bounds.rlim_max)};
    return setrlimit(resource, &bounds) == 0;
}

struct ChildSetup {
    const ChildOptions& options;
    std::array<Descriptor, channels + 1> descriptors; // the child's descriptors, from 0 up
    std::vector<char*> arguments;
    std::vector<char*> environment;
    int failure = 0;
};

/// Runs in the child, which shares the parent's memory until it executes Strata, and so may make
/// only system calls.
int exec_child(void* argument) {
    ChildSetup& setup = *static_cast<ChildSetup*>(argument);
    const ChildOptions& options = setup.options;
    const Limits& limits = options.limits;
    bool ready = setpgid(0, 0) == 0 && prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 &&
                 chdir(options.folder.c_str()) == 0 && limit(RLIMIT_CORE, 0, 0) &&
                 limit(RLIMIT_CPU, limits.seconds, limits.seconds + 1) &&
                 limit(RLIMIT_FSIZE, limits.output, limits.output);
    if (!sanitized) {
        ready = ready && limit(RLIMIT_AS, limits.memory, limits.memory) &&
                (options.confinement == nullptr || options.confinement->enter());
    }
    for (int i = 0; ready && i <= channels; ++i) {
        ready = dup2(setup.descriptors[i].number, i) == i && fcntl(i, F_SETFD, 0) == 0;
    }
    if (ready) {
        close_range(channels + 1, ~0U, 0);
        execve("/proc/self/exe", setup.arguments.data(), setup.environment.data());
    }
    setup.failure = errno;
    _exit(1);
}

/// Owns a child and its process group, and kills them on destruction.
class Process {
public:
    explicit Process(ChildSetup& setup) {
        std::vector<char> stack(std::size_t{1} << 16);
        id_ = clone(exec_child, stack.data() + stack.size(), CLONE_VM | CLONE_VFORK | SIGCHLD,
                    &setup);
        if (id_ < 0) {
            cannot_start();
        }
    }
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    ~Process() { finish(); }

    bool has_ended() const {
        siginfo_t state{};
        return waitid(P_PID, id_, &state, WEXITED | WNOHANG | WNOWAIT) != 0 || state.si_pid != 0;
    }

    /// Kills the child if it still runs, and returns its wait status.
    int finish() {
        int status = 0;
        if (id_ > 0) {
            kill(-id_, SIGKILL);
            kill(id_, SIGKILL); // the child may have left its group
            while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
            }
            id_ = 0;
        }
        return status;
    }

private:
    pid_t id_;
};

/// Collects the child's output until the child ends or passes a limit.
void collect_output(const Process& process, std::array<Descriptor, channels>& pipes,
                    const Limits& limits, const Interrupt& interrupt, ChildResult& child) {
    using Clock = std::chrono::steady_clock;
    const auto deadline =
        Clock::now() + std::chrono::seconds(Limits::wall_time_factor * limits.seconds);
    const std::array texts{&child.out, &child.errors, &child.side_output};
    std::array<char, std::size_t{1} << 16> buffer;
    for (useconds_t pause = 50;;) {
        std::array<pollfd, channels> polled{};
        std::ranges::transform(pipes, polled.begin(), [](const Descriptor& pipe) {
            return pollfd{pipe.number, POLLIN, 0};
        });
        if (std::ranges::any_of(pipes, [](const Descriptor& pipe) { return pipe.number >= 0; })) {
            poll(polled.data(), channels, 100);
        } else if (process.has_ended()) {
            return;
        } else {
            usleep(pause = std::min<useconds_t>(2 * pause, 100'000));
        }
        for (int i = 0; i < channels; ++i) {
            if (polled[i].revents != 0) {
                const ssize_t count = read(pipes[i].number, buffer.data(), buffer.size());
                if (count > 0) {
                    texts[i]->append(buffer.data(), count);
                } else if (count == 0 || errno != EINTR) {
                    pipes[i].reset();
                }
            }
        }
        if (interrupt) {
            throw Interrupted();
        }
        const bool noisy =
            child.out.size() + child.errors.size() + child.side_output.size() > limits.output;
        if (noisy || Clock::now() > deadline) {
            child.cause = noisy ? ChildResult::Cause::output : ChildResult::Cause::time;
            return;
        }
    }
}

} // namespace

ChildResult run_child(const ChildOptions& options, const Interrupt& interrupt) {
    std::vector<std::string> words = options.words;
    words.insert(words.begin(), "strata");
    std::vector<std::string> environment = environment_for(options.folder);
    ChildSetup setup{options, {}, pointers_to(words), pointers_to(environment)};
    setup.descriptors[0].number = open(options.input.c_str(), O_RDONLY | O_CLOEXEC);
    std::array<Descriptor, channels> pipes;
    for (int i = 0; i < channels; ++i) {
        std::array<int, 2> ends{};
        if (pipe2(ends.data(), O_CLOEXEC) != 0) {
            cannot_start();
        }
        pipes[i].number = ends[0];
        setup.descriptors[i + 1].number = ends[1];
    }
    Process process(setup);
    if (setup.failure != 0) {
        errno = setup.failure;
        cannot_start();
    }
    std::ranges::for_each(setup.descriptors, &Descriptor::reset);

    ChildResult child;
    collect_output(process, pipes, options.limits, interrupt, child);
    const int status = process.finish();
    if (child.cause == ChildResult::Cause::exit) {
        child.code = WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status);
        child.cause = WIFEXITED(status)       ? ChildResult::Cause::exit
                      : child.code == SIGXCPU ? ChildResult::Cause::time
                                              : ChildResult::Cause::signal;
    }
    return child;
}

std::vector<std::string> split_command(std::string_view command) {
    std::vector<std::string> words;
    char quote_mark = 0;
    bool between = true;
    for (const char c : command) {
        const bool space = quote_mark == 0 && (c == ' ' || c == '\t' || c == '\n');
        if (std::exchange(between, space) && !space) {
            words.emplace_back();
        }
        if (c == quote_mark || (quote_mark == 0 && (c == '"' || c == '\''))) {
            quote_mark = quote_mark == 0 ? c : '\0';
        } else if (!space) {
            words.back() += c;
        }
    }
    if (quote_mark != 0) {
        throw Error("a quotation mark is not closed in " + quote(command));
    }
    return words;
}

} // namespace strata::labs
