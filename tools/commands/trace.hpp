/// `strata trace info`, `dump` and `convert`.
#pragma once

#include <strata/tools/commands/options.hpp>

namespace strata {

struct TraceCommandOptions {
    InputOptions input;
    ResultOptions results;
    std::string output; ///< of `convert`
};

ExitStatus trace_info_command(const TraceCommandOptions& options);
ExitStatus trace_dump_command(const TraceCommandOptions& options);
ExitStatus trace_convert_command(const TraceCommandOptions& options);

} // namespace strata
