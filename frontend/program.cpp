#include <strata/frontend/elf/executable.hpp>
#include <strata/frontend/listing/listing.hpp>
#include <strata/frontend/native/recording.hpp>
#include <strata/frontend/riscv/execution.hpp>

#include <elf.h>
#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>
#include <sstream>

namespace strata {
namespace {

bool has_limits(const ProgramOptions& program) {
    return !program.readable.empty() || !program.writable.empty() || program.memory;
}

Trace open_program(const std::string& path, const TraceOptions& options,
                   const ProgramOptions& program) {
    const Executable executable(path);
    if (executable.machine() == EM_RISCV) {
        return {path, "riscv", options, [&](const FileState& state) {
                    return riscv::execute(executable, program, options.code, state);
                }};
    }
    if (!program.natively || has_limits(program)) {
        throw Error(
            path +
            ": is no RISC-V program, and only those run within limits; build it "
            "with riscv64-linux-gnu-gcc -static" +
            (program.to_run_natively.empty() ? "" : ", or give " + program.to_run_natively));
    }
    return {path, "native", options, [&](const FileState& state) {
                return record_natively(executable, program, options.code, state);
            }};
}

} // namespace

Trace open_trace(const std::string& path, TraceOptions options) {
    options.formats = input_formats();
    return Trace(path, std::move(options));
}

Trace open_input(const std::string& path, TraceOptions options, const ProgramOptions& program) {
    if (!program.start_at.empty() && !program.region.empty()) {
        throw UsageError("--start-at and --region both choose what is measured; give one");
    }
    if (options.format.empty() && Executable::is_elf(path)) {
        return open_program(path, options, program);
    }
    // A mistyped name of a trace, such as "sort", must not start the command of that name.
    if (const std::string command = find_program(path);
        command != path && access(path.c_str(), F_OK) != 0) {
        throw Error(
            fmt::format("{0}: there is no such file here; to run {1}, end the line with `-- {0}`",
                        path, command));
    }
    Trace trace = open_trace(path, std::move(options));
    if (!program.arguments.empty() || !program.function().empty() || has_limits(program)) {
        throw UsageError(fmt::format("{}: is no executable, so it takes no arguments, no function "
                                     "to start at and no limits; leave them out",
                                     trace.name()));
    }
    return trace;
}

std::vector<TraceFormat> input_formats() {
    std::vector<TraceFormat> formats = trace_formats();
    formats.push_back(listing_format());
    return formats;
}

std::string find_program(const std::string& name) {
    const char* const search = std::getenv("PATH");
    std::error_code ignored;
    if (name.find('/') != std::string::npos || std::filesystem::is_regular_file(name, ignored)) {
        return name;
    }
    std::istringstream folders(search == nullptr ? "" : search);
    for (std::string folder; std::getline(folders, folder, ':');) {
        const std::filesystem::path path = std::filesystem::path(folder) / name;
        if (is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0) {
            return path;
        }
    }
    return name;
}

} // namespace strata
