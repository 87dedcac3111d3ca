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

// This sanitizer needs terabytes of addresses, and reads /proc. Such a build is for tests alone.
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

/// A limit that is lower already stays.
bool limit(int resource, std::uint64_t soft, std::uint64_t hard) {
    rlimit bounds{};
    getrlimit(resource, &bounds);
    bounds = {std::min<rlim_t>(soft, bounds.rlim_max), std::min<rlim_t>(hard, bounds.rlim_max)};
    return setrlimit(resource, &bounds) == 0;
}

struct Plan {
    const Launch& launch;
    std::array<Descriptor, channels + 1> given; // the child's descriptors, from 0 up
    std::vector<char*> arguments;
    std::vector<char*> environment;
    int failure = 0;
};

/// It shares the parent's memory until it executes Strata, so it makes only system calls.
int become_child(void* argument) {
    Plan& plan = *static_cast<Plan*>(argument);
    const Launch& launch = plan.launch;
    const Limits& limits = launch.limits;
    bool ready = setpgid(0, 0) == 0 && prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 &&
                 chdir(launch.folder.c_str()) == 0 && limit(RLIMIT_CORE, 0, 0) &&
                 limit(RLIMIT_CPU, limits.seconds, limits.seconds + 1) &&
                 limit(RLIMIT_FSIZE, limits.output, limits.output);
    if (!sanitized) {
        ready = ready && limit(RLIMIT_AS, limits.memory, limits.memory) &&
                (launch.confinement == nullptr || launch.confinement->enter());
    }
    for (int i = 0; ready && i <= channels; ++i) {
        ready = dup2(plan.given[i].number, i) == i && fcntl(i, F_SETFD, 0) == 0;
    }
    if (ready) {
        close_range(channels + 1, ~0U, 0);
        execve("/proc/self/exe", plan.arguments.data(), plan.environment.data());
    }
    plan.failure = errno;
    _exit(1);
}

/// A child and whatever it starts, none of which outlives this.
class Process {
public:
    explicit Process(Plan& plan) {
        std::vector<char> stack(std::size_t{1} << 16);
        id_ = clone(become_child, stack.data() + stack.size(), CLONE_VM | CLONE_VFORK | SIGCHLD,
                    &plan);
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

    /// Returns its status.
    int finish() {
        int status = 0;
        if (id_ > 0) {
            kill(-id_, SIGKILL);
            kill(id_, SIGKILL); // it may have left its group
            while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
            }
            id_ = 0;
        }
        return status;
    }

private:
    pid_t id_;
};

/// Reads until the child has ended, or has passed a limit.
void listen(const Process& process, std::array<Descriptor, channels>& pipes, const Limits& limits,
            const Interrupt& interrupt, Ending& ending) {
    using Clock = std::chrono::steady_clock;
    const auto deadline = Clock::now() + std::chrono::seconds(Limits::patience * limits.seconds);
    const std::array texts{&ending.out, &ending.errors, &ending.side};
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
            ending.out.size() + ending.errors.size() + ending.side.size() > limits.output;
        if (noisy || Clock::now() > deadline) {
            ending.cause = noisy ? Ending::Cause::output : Ending::Cause::time;
            return;
        }
    }
}

} // namespace

Ending run_child(const Launch& launch, const Interrupt& interrupt) {
    std::vector<std::string> words = launch.words;
    words.insert(words.begin(), "strata");
    std::vector<std::string> environment = environment_for(launch.folder);
    Plan plan{launch, {}, pointers_to(words), pointers_to(environment)};
    plan.given[0].number = open(launch.input.c_str(), O_RDONLY | O_CLOEXEC);
    std::array<Descriptor, channels> pipes;
    for (int i = 0; i < channels; ++i) {
        std::array<int, 2> ends{};
        if (pipe2(ends.data(), O_CLOEXEC) != 0) {
            cannot_start();
        }
        pipes[i].number = ends[0];
        plan.given[i + 1].number = ends[1];
    }
    Process process(plan);
    if (plan.failure != 0) {
        errno = plan.failure;
        cannot_start();
    }
    std::ranges::for_each(plan.given, &Descriptor::reset);

    Ending ending;
    listen(process, pipes, launch.limits, interrupt, ending);
    const int status = process.finish();
    if (ending.cause == Ending::Cause::exit) {
        ending.code = WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status);
        ending.cause = WIFEXITED(status)        ? Ending::Cause::exit
                       : ending.code == SIGXCPU ? Ending::Cause::time
                                                : Ending::Cause::signal;
    }
    return ending;
}

std::vector<std::string> words_of(std::string_view command) {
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
