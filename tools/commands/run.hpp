/// `strata run`: a cycle-level run of a trace, a listing or a program.
#pragma once

#include <strata/tools/commands/options.hpp>

namespace strata {

struct RunOptions : ReplayOptions {
    std::vector<std::string> more_inputs; ///< each for a core of its own, like the first
    std::optional<std::uint64_t> cores;   ///< if there is one input, each runs a copy of it
    std::optional<std::string> timeline;  ///< empty for the usual range
    std::string timeline_file;
    std::string timeline_layout = "csv";
    bool profile = false;
    std::string callgrind;
    bool what_if = false;
};

ExitStatus run_command(RunOptions options);

} // namespace strata
