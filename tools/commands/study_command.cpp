#include <strata/frontend/elf/executable.hpp>
#include <strata/frontend/replay.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/machine/multicore.hpp>
#include <strata/system/machine/run_input.hpp>
#include <strata/tools/commands/study_command.hpp>
#include <strata/tools/output/progress.hpp>

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <set>

namespace strata {
namespace {

/// What tells apart the inputs that can be read only once. A file has none.
std::optional<std::pair<dev_t, ino_t>> identity_of_pipe(const std::string& path) {
    struct stat status {};
    const int failed = path == "-" ? fstat(STDIN_FILENO, &status) : stat(path.c_str(), &status);
    if (path != "-" && (failed != 0 || S_ISREG(status.st_mode) || S_ISDIR(status.st_mode))) {
        return std::nullopt;
    }
    return std::pair(status.st_dev, status.st_ino);
}

void check_core_count(std::uint64_t cores) {
    if (cores > Multicore::most_cores) {
        throw UsageError(fmt::format("a machine has at most {} cores, and this run needs {}; give "
                                     "it fewer inputs, or lower --cores",
                                     Multicore::most_cores, format_count(cores)));
    }
}

} // namespace

StudyCommand::StudyCommand(const StudyOptions& options, CodeMap* code)
    : options_(options), code_(code), policies_(options.machine.policies(plugins_)) {}

/// The flags are keys too, so that a result records them and repeats them.
std::vector<Setting> StudyCommand::settings() const {
    std::vector<Setting> all = options_.machine.settings();
    for (const auto& [name, value] : {std::pair{"skip", options_.input.skip},
                                      {"warmup", options_.warmup},
                                      {"instructions", options_.input.instructions},
                                      {"seed", options_.seed}}) {
        if (value) {
            all.push_back(
                {fmt::format("run.{}", name), std::to_string(*value), fmt::format("--{}", name)});
        }
    }
    return all;
}

void StudyCommand::open(const SetupRecord& setup, const RunLength& length,
                        std::string_view command) {
    resolved_ = setup.resolved;
    length_ = length;
    name_inputs(setup.loaded, command);
    check_joint_inputs();
    files_ = setup.loaded.files;
    files_.insert(files_.end(), options_.machine.plugins.begin(), options_.machine.plugins.end());
    for (const char* key : {"disk.drive", "sample.simpoints", "sample.weights"}) {
        if (const auto named = std::ranges::find(resolved_, key, &Parameter::key);
            named != resolved_.end()) {
            files_.push_back(std::get<std::string>(named->value));
        }
    }
    for (Source& source : inputs_) {
        open_source(source);
        files_.push_back(source.options.path);
    }
    interrupt_ = &catch_interrupts();
    outputs_.emplace(files_);
}

/// Those on the command line, or else those of the result that is repeated.
void StudyCommand::name_inputs(const LoadedMachine& loaded, std::string_view command) {
    const auto add = [this](const std::string& path) -> InputOptions& {
        InputOptions& input = inputs_.emplace_back(Source{options_.input}).options;
        input.path = path;
        return input;
    };
    const auto need_input = [command] {
        throw UsageError(fmt::format(
            "{0} needs a trace or a program: strata {0} INPUT, or - for standard input", command));
    };
    if (!options_.input.path.empty()) {
        add(options_.input.path);
        std::ranges::for_each(options_.more_inputs, add);
        joint_ = inputs_.size() > 1;
    } else {
        joint_ = !loaded.inputs.empty();
        if (!loaded.input || !options_.more_inputs.empty() ||
            (joint_ && command != MachineConfig::command)) {
            need_input();
        }
        for (const RecordedInput& recorded : joint_ ? loaded.inputs : std::vector{*loaded.input}) {
            // A result may come from anyone, so it never starts a program by itself.
            if (InputDescription{.format = recorded.format}.is_program()) {
                need_input();
            }
            InputOptions& input = add(recorded.path);
            input.format = input.format.empty() ? recorded.format : input.format;
            input.program.natively = false;
            input.allow_truncated |= recorded.allow_truncated;
        }
    }
    const std::uint64_t cores = options_.cores.value_or(inputs_.size());
    if (inputs_.size() > 1 && cores != inputs_.size()) {
        throw UsageError(fmt::format("--cores {} does not fit {} inputs, each of which gets one "
                                     "core; leave it out, or give one input to be copied",
                                     cores, inputs_.size()));
    }
    check_core_count(cores);
    joint_ |= options_.cores.has_value();
    while (inputs_.size() < cores) {
        inputs_.push_back({inputs_[0].options});
    }
}

void StudyCommand::check_joint_inputs() const {
    const InputOptions& first = inputs_[0].options;
    std::set<std::pair<dev_t, ino_t>> pipes;
    for (const Source& source : inputs_) {
        const std::string& path = source.options.path;
        if (const auto pipe = identity_of_pipe(path); pipe && !pipes.insert(*pipe).second) {
            throw UsageError(fmt::format("{}: a pipe can be read only once, and so can feed only "
                                         "one core; save it to a file first",
                                         display_name(path)));
        }
        if (path == first.path) {
            continue;
        }
        if (path != "-" && access(path.c_str(), F_OK) != 0 && Executable::is_one(first.path)) {
            throw UsageError(fmt::format("there is no file {} for another core to run; a program's "
                                         "own arguments follow --",
                                         quote(path)));
        }
        if (!first.program.arguments.empty() || !first.program.function().empty()) {
            throw UsageError("arguments after --, --start-at and --region are for one program, and "
                             "there are several inputs; make a trace of each with `strata record`");
        }
    }
}

void StudyCommand::open_source(Source& source) {
    InputOptions& input = source.options;
    input.skip = length_.skip;
    TraceOptions reading = input.trace_options();
    reading.code = code_;
    input.program.output_to_errors |= options_.results.take_standard_output();
    source.trace.emplace(open_run_input(input.path, reading, input.program, length_, resolved_));
}

void StudyCommand::Source::refuse_stream() const {
    const StreamKind kind = trace->traits().kind;
    throw Error(fmt::format("{}: this {} trace holds only {}; give it to `strata {}`",
                            trace->name(), trace->format(), name_of(kind),
                            kind == StreamKind::references ? "cache" : "branch"));
}

Result StudyCommand::run(const Study& study, bool show_progress) {
    Extent extent;
    Source& source = inputs_[0];
    std::optional<Trace> reopened;
    {
        Progress progress(length_.goal(), source.trace->file());
        SeekingReplay replay(*source.trace, path(), source.options.trace_options(), interrupt_);
        extent = study(replay, show_progress
                                   ? OnProgress([&](std::uint64_t used) { progress.update(used); })
                                   : nullptr);
        reopened = replay.finish();
    }
    if (reopened) {
        source.trace.emplace(std::move(*reopened));
    }
    Result result = conclude(inputs_[0], extent);
    add_setup(result);
    return result;
}

Result StudyCommand::run_jointly(const JointStudy& study) {
    for (const Source& source : inputs_) {
        if (source.trace->traits().kind != StreamKind::instructions) {
            source.refuse_stream();
        }
    }
    std::vector<Extent> extents;
    {
        Progress progress("records");
        std::deque<Replay> replays;
        std::vector<FrontEnd*> front_ends;
        front_ends.reserve(inputs_.size());
        for (Source& source : inputs_) {
            front_ends.push_back(&replays.emplace_back(*source.trace, interrupt_));
        }
        extents = study(front_ends, [&](std::uint64_t used) {
            double of_files = 0;
            for (Source& source : inputs_) {
                const FileState& file = source.trace->file();
                of_files += ratio(file.position, file.length.value_or(0));
            }
            progress.update(used, std::max(ratio(used, length_.goal()), of_files) /
                                      static_cast<double>(inputs_.size()));
        });
    }
    Result result;
    for (std::size_t i = 0; i < inputs_.size(); ++i) {
        const Result own = conclude(inputs_[i], extents[i]);
        result.cores.push_back({own.input, own.outcome});
        result.partial |= own.partial;
        result.warmed = std::max(result.warmed, own.warmed);
        for (const std::string& warning : own.warnings) {
            if (std::ranges::count(result.warnings, warning) == 0) {
                result.warnings.push_back(warning);
            }
        }
    }
    result.input = result.cores[0].input;
    add_setup(result);
    return result;
}

/// What is to be said of one input, once `extent` of it has been used.
Result StudyCommand::conclude(const Source& source, const Extent& extent) const {
    const Trace& trace = *source.trace;
    const bool partial = extent.stream_ended && *interrupt_;
    if (!partial) {
        require_measured(trace, extent);
    }
    Result result =
        result_of(trace, source.options, extent.stream_ended && !partial, length_.goal());
    result.partial = partial;
    result.warmed = extent.warmed;
    return result;
}

void StudyCommand::add_setup(Result& result) const {
    result.config = resolved_;
    for (const LoadedPlugin& plugin : plugins_) {
        if (std::none_of(resolved_.begin(), resolved_.end(), [&](const Parameter& each) {
                return each.key.ends_with(plugin.key) && each.shown == plugin.name;
            })) {
            result.warnings.push_back(fmt::format(
                "the plug-in {0} was loaded and not used; choose it with --set {1}{2}={0}",
                plugin.name, plugin.key == ".predictor" ? "branch" : "l1d", plugin.key));
        }
    }
}

} // namespace strata
