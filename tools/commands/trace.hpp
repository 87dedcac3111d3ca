/// `strata trace info`, `dump`, `convert` and `generate`, and `strata record`.
#pragma once

#include <strata/tools/commands/options.hpp>

namespace strata {

struct TraceCommandOptions {
    InputOptions input;
    ResultOptions results;
    // Of `convert`, `generate` and `record`.
    std::string output;
    std::string output_format; ///< empty: by the output's name
    // Of `record`.
    std::optional<std::uint64_t> seed;
    // Of `generate`.
    std::string pattern;
    std::vector<Setting> settings;
};

ExitStatus trace_info_command(const TraceCommandOptions& options);
ExitStatus trace_dump_command(const TraceCommandOptions& options);
ExitStatus trace_convert_command(const TraceCommandOptions& options);
ExitStatus record_command(TraceCommandOptions options);
ExitStatus trace_generate_command(const TraceCommandOptions& options);

} // namespace strata
