/// The options that several commands share, and what those commands do alike with them.
#pragma once

#include <strata/experiments/experiment.hpp>
#include <strata/experiments/results/output_file.hpp>
#include <strata/traces/trace.hpp>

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

    /// "champsim with core.rob=64"
    std::string name() const;
};

/// The command starts a program for this machine that its user names, unless told `--confined`.
inline experiments::Reading command_reading() {
    return {.program = {}};
}

struct InputOptions {
    std::string path;
    experiments::Reading reading = command_reading();
    std::optional<std::uint64_t> skip;
    std::optional<std::uint64_t> instructions;

    TraceOptions trace_options() const {
        return {reading.format, reading.allow_truncated, skip.value_or(0)};
    }
};

struct ResultOptions {
    std::string json;
    std::string csv;
    std::string html;

    bool take_standard_output() const { return json == "-" || csv == "-" || html == "-"; }
};

/// The options of `run`, `cache` and `branch` alike.
struct ReplayOptions {
    InputOptions input;
    MachineOptions machine;
    ResultOptions results;
    std::optional<std::uint64_t> warmup;
    std::optional<std::uint64_t> seed;

    /// The flags become keys too, so that a result records them and repeats them.
    std::vector<Setting> settings() const;

    /// Fills in the members that those three kinds of job share, but for the input.
    template <class Job>
    Job job(Job job) const {
        job.machine = machine.machine;
        job.settings = settings();
        job.plugins = machine.plugins;
        job.reading = input.reading;
        job.reading.program.output_to_errors |= results.take_standard_output();
        return job;
    }
};

/// Runs an experiment that Ctrl-C cuts short. A terminal shows its progress, if `shows_progress`.
Result run_in_terminal(experiments::Experiment& experiment, unsigned threads = 0,
                       const experiments::Observers& observers = {}, bool shows_progress = true);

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

} // namespace strata
