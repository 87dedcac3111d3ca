#include <strata/labs/sandbox/confinement.hpp>

#include <catch2/catch.hpp>
#include <sys/ptrace.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

namespace strata::labs {
namespace {

/// The `errno` with which `call` fails in a confined child of the test, or 0 if it succeeds.
int errno_under(Confinement::Work work, long (*call)()) {
    const TemporaryFolder folder;
    const Confinement confinement(folder.path(), work);
    const pid_t child = fork();
    if (child == 0) {
        if (!confinement.enter()) {
            std::abort();
        }
        _exit(call() < 0 ? errno : 0);
    }
    int status = 0;
    REQUIRE(waitpid(child, &status, 0) == child);
    REQUIRE(WIFEXITED(status));
    return WEXITSTATUS(status);
}

} // namespace

TEST_CASE("running code is refused processes, sockets and signals, and the compiler is not",
          "[labs]") {
    const std::map<std::string, long (*)()> calls{
        {"fork", []() -> long { return fork(); }},
        {"socket", []() -> long { return socket(AF_UNIX, SOCK_STREAM, 0); }},
        {"kill", []() -> long { return kill(getpid(), 0); }}};
    for (const auto& [name, call] : calls) {
        INFO(name);
        CHECK(errno_under(Confinement::Work::running, call) == EPERM);
        CHECK(errno_under(Confinement::Work::compiling, call) == 0);
    }
}

TEST_CASE("running code is refused debugging calls, io_uring and clone3", "[labs]") {
    // Without the filter, these arguments give another error or none.
    constexpr auto running = Confinement::Work::running;
    CHECK(errno_under(running, [] { return ptrace(PTRACE_CONT, getpid(), nullptr, nullptr); }) ==
          EPERM);
    CHECK(errno_under(running, [] {
              return process_vm_readv(getpid(), nullptr, 0, nullptr, 0, 0);
          }) == EPERM);
    CHECK(errno_under(running, [] { return syscall(SYS_io_uring_setup, 0, nullptr); }) == EPERM);
    CHECK(errno_under(running, [] { return syscall(SYS_clone3, nullptr, 0); }) == ENOSYS);
#if defined(__x86_64__)
    CHECK(errno_under(running, [] { return syscall(SYS_fork); }) == EPERM);
    CHECK(errno_under(running, [] { return syscall(SYS_getpid | __X32_SYSCALL_BIT); }) == EPERM);
#endif
}

TEST_CASE("running code may start a thread", "[labs]") {
    CHECK(errno_under(Confinement::Work::running, [] {
              long result = -1;
              errno = EINVAL;
              std::thread([&] { result = 0; }).join();
              return result;
          }) == 0);
}

} // namespace strata::labs
