/// `strata list`: presets, policies, formats, patterns, keys and statistics.
#pragma once

#include <strata/tools/commands/options.hpp>

namespace strata {

struct ListOptions {
    std::string topic;           ///< empty for all
    std::string command = "run"; ///< whose keys and statistics
    MachineOptions machine;
    ResultOptions results;
};

std::vector<std::string> list_topics();

ExitStatus list_command(const ListOptions& options);

} // namespace strata
