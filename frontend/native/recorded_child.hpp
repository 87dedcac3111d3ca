/// A program that runs under the recorder, and the bytes that come from it.
#pragma once

#include <strata/frontend/program.hpp>

#include <sys/types.h>

namespace strata {

class RecordedChild final : public ByteSource {
public:
    /// Throws `Error` if Valgrind or the recorder is missing.
    RecordedChild(const std::string& path, const ProgramOptions& options, const FileState& state);
    RecordedChild(const RecordedChild&) = delete;
    RecordedChild& operator=(const RecordedChild&) = delete;
    /// Kills the program, if it still runs.
    ~RecordedChild() override;

    std::size_t read(std::span<std::uint8_t> buffer) override;

    /// Waits for the program to end, unless the run is abandoned first.
    void wait(Outcome& outcome);

private:
    const FileState& state_;
    int pipe_ = -1;
    pid_t child_ = 0;
};

} // namespace strata
