/// How a program is started, and which part of it makes records.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace strata {

struct ProgramOptions {
    std::vector<std::string> arguments = {};
    std::string start_at = {}; ///< records start when this function is first entered
    std::string region = {};   ///< record only this function's calls, with all that they call
    std::uint64_t limit = 0;   ///< stop after this many records, counting skipped ones; 0 for never
    bool output_to_errors = false;    ///< send the program's standard output to standard error
    bool natively = true;             ///< whether a program for this machine may be run
    std::string to_run_natively = {}; ///< the flag that allows a native run, for the error message

    // The remaining options apply only to RISC-V programs.
    std::vector<std::string> readable = {}; ///< folders, besides the working one
    std::vector<std::string> writable = {};
    std::optional<std::uint64_t> memory = {};
    std::uint64_t seed = 1;

    const std::string& function() const { return region.empty() ? start_at : region; }
};

} // namespace strata
