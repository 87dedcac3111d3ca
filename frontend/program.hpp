/// Whatever a user names as input: a trace, a listing, or a program to run.
#pragma once

#include <strata/frontend/program_options.hpp>
#include <strata/traces/trace.hpp>

namespace strata {

/// Throws `Error`, or `UsageError` for options that the input has no use for.
Trace open_input(const std::string& path, TraceOptions options, const ProgramOptions& program);

/// The same for a trace or a listing alone.
Trace open_trace(const std::string& path, TraceOptions options);

/// All that `open_trace` detects.
std::vector<TraceFormat> input_formats();

/// `name` itself if it is a file or has a slash; otherwise what a shell would run, if anything.
std::string find_program(const std::string& name);

} // namespace strata
