/// The options that several commands share, and what those commands do alike with them.
#pragma once

#include <strata/experiments/results/output_file.hpp>
#include <strata/experiments/results/result.hpp>
#include <strata/system/config/setup.hpp>
#include <strata/system/plugins/loader.hpp>

namespace strata {

enum class ExitStatus { done = 0, failed = 1, bad_usage = 2, interrupted = 130 };

/// From "KEY=VALUE" each, and then `flags`, which outrank them.
std::vector<Setting> settings_of(const std::vector<std::string>& assignments,
                                 const std::vector<Setting>& flags);

struct MachineOptions {
    std::string machine = "default";
    std::vector<std::string> assignments; ///< "KEY=VALUE"
    std::vector<std::string> plugins;
    std::vector<Setting> flags; ///< what other flags set; these outrank the assignments

    std::vector<Setting> settings() const { return settings_of(assignments, flags); }

    /// With the plug-ins, of which `loaded` is told.
    Policies policies(std::vector<LoadedPlugin>& loaded) const;

    /// "champsim with core.rob=64"
    std::string name() const;
};

struct InputOptions {
    std::string path;
    std::string format;
    bool allow_truncated = false;
    std::optional<std::uint64_t> skip;
    std::optional<std::uint64_t> instructions;
    ProgramOptions program;

    TraceOptions trace_options() const { return {format, allow_truncated, skip.value_or(0)}; }
};

struct ResultOptions {
    std::string json;
    std::string csv;
    std::string html;

    bool take_standard_output() const { return json == "-" || csv == "-" || html == "-"; }
};

/// Where a result goes. It opens the last of a command's outputs.
class Report {
public:
    Report(const ResultOptions& options, Outputs& outputs);

    /// Writes the result and its warnings, and `text` unless data has standard output; then commits
    /// every output. A result without an answer takes the first paragraph of `text`.
    ExitStatus deliver(const Result& result, std::string_view text);

    bool shows_text() const { return text_ != nullptr; }

    /// For what is too long to keep for the end. It goes to standard error if data has standard
    /// output.
    void show(std::string_view text);

private:
    Outputs& outputs_;
    OutputFile* json_;
    OutputFile* csv_;
    OutputFile* html_;
    OutputFile* text_;
};

/// A result that so far tells only of its input. `ended` says that all of `trace` was read, and
/// `wanted` how many records were asked for after the skipped ones, or 0 for all.
Result result_of(const Trace& trace, const InputOptions& options, bool ended, std::uint64_t wanted);

} // namespace strata
