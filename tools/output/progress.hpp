/// What a person at a terminal sees of long work, and how they stop it.
#pragma once

#include <strata/traces/input/byte_source.hpp>

#include <chrono>

namespace strata {

/// From this call on, Ctrl-C and SIGTERM set the flag instead of ending the process.
const std::atomic<bool>& catch_interrupts();

/// Writes "strata: warning: ..." to standard error.
void warn(std::string_view warning);

/// A bar with the rate and the time left. It shows only on a terminal, and only after a moment.
class Progress {
public:
    /// The work ends after `goal` records (0 if there is no such limit) or with `file`.
    Progress(std::uint64_t goal, const FileState& file);
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress();

    void update(std::uint64_t records);

private:
    using Clock = std::chrono::steady_clock;

    std::uint64_t goal_;
    const FileState& file_;
    std::uint64_t file_start_;
    bool on_terminal_;
    bool shown_ = false;
    Clock::time_point start_ = Clock::now();
    Clock::time_point due_;
};

} // namespace strata
