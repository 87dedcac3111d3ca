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
    /// For work that tells its own share done. `noun` is what it counts.
    explicit Progress(std::string noun);
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress();

    void update(std::uint64_t records);
    void update(std::uint64_t count, double share);

    /// For `Control::on_progress`.
    auto updater() {
        return [this](std::uint64_t count, double share) { update(count, share); };
    }

private:
    using Clock = std::chrono::steady_clock;

    std::string noun_;
    std::uint64_t goal_ = 0;
    const FileState* file_ = nullptr;
    std::uint64_t file_start_ = 0;
    bool on_terminal_;
    bool shown_ = false;
    Clock::time_point start_ = Clock::now();
    Clock::time_point due_;
};

} // namespace strata
