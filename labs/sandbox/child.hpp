/// Runs a command of Strata's in a process of its own, under limits.
#pragma once

#include <strata/labs/sandbox/confinement.hpp>

#include <atomic>
#include <vector>

namespace strata::labs {

/// Ctrl-C was pressed.
class Interrupted : public std::exception {};

using Interrupt = std::atomic<bool>;

struct Limits {
    static constexpr unsigned patience = 6; ///< the clock may run this many times `seconds`

    unsigned seconds;     ///< of processor time
    std::uint64_t memory; ///< bytes of address space
    std::uint64_t output; ///< bytes that it prints, and of any one file
};

struct Launch {
    std::vector<std::string> words; ///< those after `strata`
    fs::path folder;                ///< where it starts; also its home and its temporary folder
    Limits limits;
    fs::path input = "/dev/null";
    const Confinement* confinement = nullptr;
};

/// What a child writes to this file is kept apart from what it prints.
inline constexpr const char* side_channel = "/dev/fd/3";

struct Ending {
    enum class Cause { exit, signal, time, output };

    Cause cause = Cause::exit;
    int code = 0; ///< the exit status, or the signal
    std::string out;
    std::string errors;
    std::string side;

    bool succeeded() const { return cause == Cause::exit && code == 0; }
};

/// Of the environment, the child gets only where to find programs, libraries and the compiler.
/// Throws `Interrupted`, or `Error` if no process can be started.
Ending run_child(const Launch& launch, const Interrupt& interrupt);

/// Parts a command at its spaces, but for those in quotes. Throws `Error`.
std::vector<std::string> words_of(std::string_view command);

} // namespace strata::labs
