#include <strata/frontend/riscv/process.hpp>
#include <strata/kernel/quantity.hpp>

#include <fmt/core.h>

#include <csignal>

namespace strata::riscv {
namespace {

// clang-format off
enum Number : std::uint64_t {
    exit = 93, exit_group = 94, set_tid_address = 96, futex = 98, set_robust_list = 99,
    nanosleep = 101, clock_gettime = 113, clock_getres = 114, clock_nanosleep = 115,
    sched_getaffinity = 123, sched_yield = 124, kill = 129, tkill = 130, tgkill = 131,
    sigaltstack = 132, sigaction = 134, sigprocmask = 135, times = 153, uname = 160,
    getrusage = 165, umask = 166, gettimeofday = 169, getpid = 172, getppid, getuid, geteuid, getgid,
    getegid, gettid, sysinfo = 179, flush_icache = 259, prlimit = 261, getrandom = 278,
};
// clang-format on

constexpr std::uint64_t second = 1'000'000'000;
constexpr std::uint64_t epoch = 1'577'836'800 * second; // the start of 2020
constexpr std::uint64_t identity = 1000;                // the process, user and group ID

std::string name_of_call(std::uint64_t number) {
    const std::map<std::uint64_t, std::string> names{
        {33, "mknodat"},   {36, "symlinkat"},  {37, "linkat"},   {53, "fchmodat"},
        {59, "pipe2"},     {71, "sendfile"},   {72, "pselect6"}, {73, "ppoll"},
        {88, "utimensat"}, {103, "setitimer"}, {198, "socket"},  {220, "clone"},
        {221, "execve"},   {260, "wait4"},     {291, "statx"},   {435, "clone3"}};
    const auto found = names.find(number);
    return std::to_string(number) + (found == names.end() ? "" : " (" + found->second + ")");
}

std::uint64_t cap_of(const ProgramOptions& options) {
    if (options.memory > AddressSpace::largest_cap) {
        throw Error("--memory: a program's addresses have room for at most 3G");
    }
    return options.memory.value_or(AddressSpace::default_cap);
}

} // namespace

Process::Process(const Executable& executable, const ProgramOptions& options,
                 const FileState& state)
    : cap_(cap_of(options)), memory_(cap_), space_(executable, memory_), files_(options, state),
      random_(options.seed, "guest") {}

void Process::start(const Executable& executable, const ProgramOptions& options,
                    Registers& registers) {
    // argv[0] is the bare file name, so that a run does not depend on the program's folder.
    std::vector<std::string> arguments{Sandbox::Path(executable.path()).filename()};
    arguments.insert(arguments.end(), options.arguments.begin(), options.arguments.end());
    space_.start(executable, arguments, random_, registers);
}

bool Process::serve(Registers& registers) {
    constexpr Register first_argument = 10, number = 17;
    const Syscall call{registers.file[number], {&registers.file[first_argument], 6}, memory_};
    std::optional<std::uint64_t> result;
    try {
        result = files_.serve(call);
        result = result ? result : space_.serve(call, files_);
        result = result ? result : serve_time(call, registers.retired);
        result = result ? result : serve_other(call);
    } catch (const SyscallError& error) {
        result = static_cast<std::uint64_t>(-error.number);
    } catch (const std::filesystem::filesystem_error& failure) {
        result = static_cast<std::uint64_t>(-failure.code().value());
    }
    registers.file[first_argument] = *result;
    if (*result == static_cast<std::uint64_t>(-EPIPE) && !ignored_signals_.contains(SIGPIPE)) {
        outcome_.signal = SIGPIPE;
    }
    return !outcome_.exit_status && !outcome_.signal;
}

std::optional<std::uint64_t> Process::serve_time(const Syscall& call, std::uint64_t instructions) {
    const auto now = [&](std::uint64_t clock) {
        const bool of_processor = clock == 2 || clock == 3;
        return instructions + (of_processor ? 0 : slept_) + (clock == 0 || clock == 5 ? epoch : 0);
    };
    const auto put_time = [&](std::uint64_t address, std::uint64_t time, std::uint64_t unit) {
        if (address != 0) {
            call.put(address, {time / second, time % second / unit});
        }
        return 0;
    };
    const auto span = [&](std::uint64_t address) {
        return call.word(address) * second + call.word(address + 8);
    };
    switch (call.number) {
    case clock_gettime:
        return put_time(call[1], now(call[0]), 1);
    case clock_getres:
        return put_time(call[1], 1, 1);
    case gettimeofday:
        return put_time(call[0], now(0), 1000);
    case getrusage:
        call.put(call[1], {}, 144);
        return put_time(call[1], instructions, 1000);
    case times:
        call.put(call[0], {instructions / (second / 100), 0, 0, 0});
        return now(1) / (second / 100);
    case nanosleep:
        slept_ += span(call[0]);
        return 0;
    case clock_nanosleep:
        slept_ += span(call[2]) - (call[1] == 0 ? 0 : std::min(span(call[2]), now(call[0])));
        return 0;
    default:
        return std::nullopt;
    }
}

/// No handler ever runs: a signal that the program sends itself ends it, unless it is ignored.
std::uint64_t Process::serve_signal(const Syscall& call) {
    constexpr std::uint64_t ignore = 1, last_signal = 64;
    if (call.number == sigaction) {
        Syscall::require(call[0] <= last_signal, EINVAL);
        if (call[1] != 0 && call.word(call[1]) == ignore) {
            ignored_signals_.insert(call[0]);
        } else if (call[1] != 0) {
            ignored_signals_.erase(call[0]);
        }
    }
    if (call.number == sigaction || call.number == sigprocmask) {
        call.put(call[2], {}, call[2] == 0 ? 0 : call.number == sigaction ? 24 : 8);
        return 0;
    }
    const std::uint64_t signal = call[call.number == tgkill ? 2 : 1];
    Syscall::require(call[0] == identity, ESRCH);
    Syscall::require(signal <= last_signal, EINVAL);
    if (signal != 0 && !ignored_signals_.contains(signal)) {
        outcome_.signal = static_cast<int>(signal);
    }
    return 0;
}

std::uint64_t Process::serve_other(const Syscall& call) {
    constexpr std::uint64_t stack_limit = 3;
    constexpr std::size_t most_named = 16;
    switch (call.number) {
    case exit:
    case exit_group:
        outcome_.exit_status = call.integer(0) & 0xff;
        return 0;
    case kill:
    case tkill:
    case tgkill:
    case sigaction:
    case sigprocmask:
        return serve_signal(call);
    case getrandom:
        for (std::uint8_t& byte : call.bytes(call[0], call[1], GuestMemory::writable)) {
            byte = static_cast<std::uint8_t>(random_.bits());
        }
        return call[1];
    case futex:
        if ((call[1] & 0x7f) == 0 || (call[1] & 0x7f) == 9) {
            const auto value =
                load_little<std::uint32_t>(call.bytes(call[0], 4, GuestMemory::readable).data());
            Syscall::require(value == static_cast<std::uint32_t>(call[2]), EAGAIN);
            Syscall::require(call[3] == 0, ETIMEDOUT);
            throw Fault{SIGKILL, "it waits for another thread, and there is none"};
        }
        return 0;
    case uname: {
        std::uint64_t at = call[0];
        for (const char* field : {"Linux", "strata", "6.1.0", "#1", "riscv64", ""}) {
            call.put_text(std::exchange(at, at + 65), field);
        }
        return 0;
    }
    case prlimit:
        if (const std::uint64_t limit = call[1] == stack_limit ? AddressSpace::stack_size : ~0ULL;
            call[3] != 0) {
            call.put(call[3], {limit, limit});
        }
        return 0;
    case sysinfo:
        call.put(call[0], {0, 0, 0, 0, cap_, cap_, 0, 0, 0, 0, 1, 0, 0, 1});
        return 0;
    case sched_getaffinity:
        call.put(call[2], {1});
        return 8;
    case flush_icache:
        memory_.note_code_change();
        return 0;
    case set_robust_list:
    case sigaltstack:
    case sched_yield:
    case umask:
        return 0;
    default:
        if (call.number == set_tid_address || (call.number >= getpid && call.number <= gettid)) {
            return identity;
        }
        if (unsupported_.size() < most_named) {
            unsupported_.insert(call.number);
        }
        throw SyscallError{ENOSYS};
    }
}

Outcome Process::outcome() const {
    Outcome outcome = outcome_;
    const std::set<std::string>& refusals = files_.sandbox().refusals();
    outcome.warnings.assign(refusals.begin(), refusals.end());
    for (const std::uint64_t number : unsupported_) {
        outcome.warnings.push_back(fmt::format(
            "system call {} is not supported, and returned ENOSYS", name_of_call(number)));
    }
    if (space_.hit_cap()) {
        outcome.warnings.push_back(fmt::format(
            "the program was refused memory beyond its cap of {}; raise it with --memory",
            format_size(cap_)));
    }
    return outcome;
}

} // namespace strata::riscv
