/// `strata list`: presets, policies, formats, keys and statistics.
#pragma once

#include <strata/tools/commands/options.hpp>

namespace strata {

struct ListOptions {
    std::string topic; ///< empty for all
    MachineOptions machine;
    ResultOptions results;
};

std::vector<std::string> list_topics();

ExitStatus list_command(const ListOptions& options);

} // namespace strata
