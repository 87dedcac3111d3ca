/// Runs a `strata` command in a child process, under resource limits.
#pragma once

#include <strata/labs/sandbox/confinement.hpp>

#include <atomic>
#include <vector>

namespace strata::labs {

/// Thrown when work is cancelled, as by Ctrl-C.
class Interrupted : public std::exception {};

using Interrupt = std::atomic<bool>;

struct Limits {
    static constexpr unsigned wall_time_factor =
        6; ///< the wall-time limit is this many times `seconds`

    unsigned seconds;     ///< of processor time
    std::uint64_t memory; ///< bytes of address space
    std::uint64_t output; ///< bytes of printed output, and of any one file
};

struct ChildOptions {
    std::vector<std::string> words; ///< the arguments after `strata`
    fs::path folder;                ///< the child's working, home and temporary folder
    Limits limits;
    fs::path input = "/dev/null";
    const Confinement* confinement = nullptr;
};

/// What a child writes to this file is kept apart from what it prints.
inline constexpr const char* side_channel = "/dev/fd/3";

struct ChildResult {
    enum class Cause { exit, signal, time, output };

    Cause cause = Cause::exit;
    int code = 0; ///< the exit status, or the signal
    std::string out;
    std::string errors;
    std::string side_output;

    bool succeeded() const { return cause == Cause::exit && code == 0; }
};

/// The child inherits only PATH, LD_LIBRARY_PATH and CXX from the environment. Throws
/// `Interrupted`, or `Error` if no process can be started.
ChildResult run_child(const ChildOptions& options, const Interrupt& interrupt);

/// Splits a command at the spaces that are outside quotes. Throws `Error`.
std::vector<std::string> split_command(std::string_view command);

} // namespace strata::labs
