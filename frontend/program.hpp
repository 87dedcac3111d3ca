/// Opens whatever a user names as input: a trace, a listing, or a program to run.
#pragma once

#include <strata/frontend/program_options.hpp>
#include <strata/traces/trace.hpp>

namespace strata {

/// Throws `Error`, or `UsageError` for options that the input has no use for.
Trace open_input(const std::string& path, TraceOptions options, const ProgramOptions& program);

/// Like `open_input`, but accepts only a trace or a listing.
Trace open_trace(const std::string& path, TraceOptions options);

/// Every format that `open_trace` detects.
std::vector<TraceFormat> input_formats();

/// Returns `name` itself if it is a file or has a slash, and otherwise the program that a shell
/// would run. If there is no such program, it again returns `name`.
std::string find_program(const std::string& name);

} // namespace strata
