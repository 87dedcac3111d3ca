/// `strata run`: a cycle-level run of a trace.
#pragma once

#include <strata/tools/commands/options.hpp>

namespace strata {

struct RunOptions {
    InputOptions input;
    MachineOptions machine;
    ResultOptions results;
    std::optional<std::uint64_t> warmup;
    std::optional<std::uint64_t> seed;
    std::optional<std::string> timeline; ///< empty for the usual range
    std::string timeline_file;
    std::string timeline_layout = "csv";
};

ExitStatus run_command(RunOptions options);

} // namespace strata
