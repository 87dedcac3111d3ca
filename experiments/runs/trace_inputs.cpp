#include <strata/experiments/runs/trace_inputs.hpp>
#include <strata/frontend/elf/executable.hpp>
#include <strata/frontend/replay.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/machine/run_input.hpp>

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <set>

namespace strata::experiments {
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
    if (cores > Machine::most_cores) {
        throw UsageError(fmt::format("a machine has at most {} cores, and this run needs {}; give "
                                     "it fewer inputs, or lower --cores",
                                     Machine::most_cores, format_count(cores)));
    }
}

} // namespace

WrongStream::WrongStream(const Trace& trace)
    : Error(fmt::format("{}: this {} trace holds only {}; give it to `strata {}`", trace.name(),
                        trace.format(), name_of(trace.traits().kind),
                        trace.traits().kind == StreamKind::references ? "cache" : "branch")),
      kind(trace.traits().kind) {}

TraceInputs::TraceInputs(TraceJob job, Policies policies, CodeMap* code)
    : job_(std::move(job)), code_(code), policies_(std::move(policies)) {
    for (const std::string& path : job_.plugins) {
        plugins_.push_back(load_plugin(path, policies_));
    }
}

void TraceInputs::open(const SetupRecord& setup, const RunLength& length,
                       std::string_view command) {
    setup_ = setup;
    length_ = length;
    std::vector<NamedInput> inputs = name_inputs(setup.loaded, command);
    check_together(inputs);
    files_ = setup.loaded.files;
    files_.insert(files_.end(), job_.plugins.begin(), job_.plugins.end());
    for (const char* key : {"disk.drive", "sample.simpoints", "sample.weights"}) {
        if (const auto named = std::ranges::find(setup_.resolved, key, &Parameter::key);
            named != setup_.resolved.end()) {
            files_.push_back(std::get<std::string>(named->value));
        }
    }
    for (NamedInput& input : inputs) {
        Reading& reading = input.reading;
        Trace trace = open_run_input(
            input.path,
            {.format = reading.format, .allow_truncated = reading.allow_truncated, .code = code_},
            reading.program, length_, setup_.resolved);
        files_.push_back(input.path);
        sources_.push_back({std::move(input), std::make_unique<Trace>(std::move(trace))});
    }
}

/// The inputs are those that the job names, or else those of the result that it repeats.
std::vector<TraceInputs::NamedInput> TraceInputs::name_inputs(const LoadedMachine& loaded,
                                                              std::string_view command) {
    const auto need_input = [command] {
        return UsageError(fmt::format(
            "{0} needs a trace or a program: strata {0} INPUT, or - for standard input", command));
    };
    std::vector<NamedInput> inputs;
    for (const std::string& path : job_.inputs) {
        if (path.empty()) {
            throw need_input();
        }
        inputs.push_back({path, job_.reading});
    }
    multicore_ = inputs.empty() ? !loaded.inputs.empty() : inputs.size() > 1;
    if (inputs.empty()) {
        if (!loaded.input || (multicore_ && command != MachineConfig::command)) {
            throw need_input();
        }
        for (const RecordedInput& earlier :
             multicore_ ? loaded.inputs : std::vector{*loaded.input}) {
            // A result may come from anyone, so it never starts a program by itself.
            if (InputDescription{.format = earlier.format}.is_program()) {
                throw need_input();
            }
            inputs.push_back({earlier.path, job_.reading});
            inputs.back().reading.program.natively = false;
        }
    }

    const std::vector<RecordedInput> recorded =
        loaded.input && loaded.inputs.empty() ? std::vector{*loaded.input} : loaded.inputs;
    const auto is_same = [](const NamedInput& named, const RecordedInput& earlier) {
        std::error_code ignored;
        return (named.path == earlier.path && named.path != "-") ||
               std::filesystem::equivalent(named.path, earlier.path, ignored);
    };
    // A program on several cores is named once.
    if (inputs.size() == 1 && !job_.cores && !loaded.inputs.empty() &&
        command == MachineConfig::command &&
        InputDescription{.format = recorded[0].format}.is_program() &&
        std::ranges::all_of(recorded, std::bind_front(is_same, inputs[0]))) {
        job_.cores = recorded.size();
        inputs.resize(std::min(recorded.size(), Machine::most_cores + 1), NamedInput(inputs[0]));
    }
    repeats_ = job_.inputs.empty() || std::ranges::equal(inputs, recorded, is_same);
    for (std::size_t i = 0; repeats_ && i < inputs.size(); ++i) {
        read_as_recorded(recorded[i], inputs[i].reading);
    }
    if (!repeats_ && loaded.input && !loaded.input->program.function().empty() &&
        job_.reading.program.function().empty()) {
        setup_.warnings.push_back(fmt::format("the result measured {} from the function {}; this "
                                              "is another input, and is measured whole",
                                              loaded.input->path,
                                              quote(loaded.input->program.function())));
    }

    const std::uint64_t cores = job_.cores.value_or(inputs.size());
    if (cores == 0 || (inputs.size() > 1 && cores != inputs.size())) {
        throw UsageError(fmt::format("--cores {} does not fit {} inputs, each of which gets one "
                                     "core; leave it out, or give one input to be copied",
                                     cores, inputs.size()));
    }
    check_core_count(cores);
    multicore_ |= job_.cores.has_value();
    inputs.resize(cores, NamedInput(inputs[0]));
    return inputs;
}

/// What the job says itself comes first. A result may come from anyone, so its arguments are never
/// given to a program.
void TraceInputs::read_as_recorded(const RecordedInput& recorded, Reading& reading) {
    ProgramOptions& program = reading.program;
    reading.allow_truncated |= recorded.allow_truncated;
    if (!InputDescription{.format = recorded.format}.is_program()) {
        reading.format = reading.format.empty() ? recorded.format : reading.format;
        return;
    }
    if (program.function().empty()) {
        program.start_at = recorded.program.start_at;
        program.region = recorded.program.region;
    }
    program.memory = program.memory ? program.memory : recorded.program.memory;
    if (program.arguments.empty() && !recorded.program.arguments.empty()) {
        std::string words;
        for (const std::string& argument : recorded.program.arguments) {
            words += (words.empty() ? "" : " ") + argument;
        }
        const std::string warning = fmt::format(
            "the result's run gave {} the arguments {}; to repeat it, give them after --",
            recorded.path, quote(words));
        if (std::ranges::count(setup_.warnings, warning) == 0) {
            setup_.warnings.push_back(warning);
        }
    }
}

void TraceInputs::check_together(const std::vector<NamedInput>& inputs) {
    const NamedInput& first = inputs[0];
    std::set<std::pair<dev_t, ino_t>> pipes;
    for (const NamedInput& input : inputs) {
        const std::string& path = input.path;
        if (const auto pipe = identity_of_pipe(path); pipe && !pipes.insert(*pipe).second) {
            throw UsageError(fmt::format("{}: a pipe can be read only once, and so can feed only "
                                         "one core; save it to a file first",
                                         display_name(path)));
        }
        if (path == first.path) {
            continue;
        }
        if (path != "-" && access(path.c_str(), F_OK) != 0 && Executable::is_elf(first.path)) {
            throw UsageError(fmt::format("there is no file {} for another core to run; a program's "
                                         "own arguments follow --",
                                         quote(path)));
        }
        if (!first.reading.program.arguments.empty() || !first.reading.program.function().empty()) {
            throw UsageError("arguments after --, --start-at and --region are for one program, and "
                             "there are several inputs; make a trace of each with `strata record`");
        }
    }
}

void TraceInputs::require_stream(StreamKind kind) const {
    for (const Source& source : sources_) {
        if (const StreamKind held = source.trace->traits().kind;
            held != kind && held != StreamKind::instructions) {
            throw WrongStream(*source.trace);
        }
    }
}

/// The share done is that of the records wanted or that of the files, whichever is greater.
OnProgress TraceInputs::progress_into(const Control& control) {
    if (!control.on_progress) {
        return {};
    }
    std::vector<std::uint64_t> starts; // a skip has already moved the files' positions
    starts.reserve(sources_.size());
    for (Source& source : sources_) {
        starts.push_back(source.trace->file().position);
    }
    return [this, &control, starts](std::uint64_t used) {
        double of_files = 0;
        for (std::size_t i = 0; i < sources_.size(); ++i) {
            const FileState& file = sources_[i].trace->file();
            of_files +=
                file.length ? ratio(file.position - starts[i], *file.length - starts[i]) : 0;
        }
        const double share = std::max(ratio(used, length_.goal()), of_files);
        control.on_progress(used, std::min(1.0, share / static_cast<double>(sources_.size())));
    };
}

Result TraceInputs::replay(const Simulate& simulate, const Control& control) {
    Source& source = sources_[0];
    const OnProgress on_progress = progress_into(control);
    SeekingReplay stream(*source.trace, source.path,
                         {source.reading.format, source.reading.allow_truncated, length_.skip},
                         control.interrupt);
    const Extent extent = simulate(stream, on_progress);
    if (std::optional<Trace> reopened = stream.finish()) {
        source.trace = std::make_unique<Trace>(std::move(*reopened));
    }
    Result result = conclude(source, extent, control);
    add_setup(result);
    return result;
}

Result TraceInputs::replay_on_cores(const SimulateCores& simulate, const Control& control) {
    const OnProgress on_progress = progress_into(control);
    std::deque<Replay> replays;
    std::vector<FrontEnd*> front_ends;
    front_ends.reserve(sources_.size());
    for (Source& source : sources_) {
        front_ends.push_back(&replays.emplace_back(*source.trace, control.interrupt));
    }
    const std::vector<Extent> extents = simulate(front_ends, on_progress);
    replays.clear();

    Result result;
    for (std::size_t i = 0; i < sources_.size(); ++i) {
        const Result own = conclude(sources_[i], extents[i], control);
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
Result TraceInputs::conclude(const Source& source, const Extent& extent,
                             const Control& control) const {
    const bool partial = extent.stream_ended && control.interrupted();
    if (!partial) {
        require_measured(*source.trace, extent);
    }
    Result result = result_of(*source.trace, source.path, source.reading,
                              extent.stream_ended && !partial, length_.skip, length_.goal());
    result.partial = partial;
    result.warmed = extent.warmed;
    return result;
}

void TraceInputs::add_setup(Result& result) const {
    result.config = setup_.resolved;
    result.given = setup_.given;
    result.warnings.insert(result.warnings.begin(), setup_.warnings.begin(), setup_.warnings.end());
    for (const LoadedPlugin& plugin : plugins_) {
        if (std::none_of(setup_.resolved.begin(), setup_.resolved.end(),
                         [&](const Parameter& each) {
                             return each.key.ends_with(plugin.key) && each.shown == plugin.name;
                         })) {
            result.warnings.push_back(fmt::format(
                "the plug-in {0} was loaded and not used; choose it with --set {1}{2}={0}",
                plugin.name, plugin.key == ".predictor" ? "branch" : "l1d", plugin.key));
        }
    }
}

Result result_of(const Trace& trace, const std::string& path, const Reading& reading, bool ended,
                 std::uint64_t skipped, std::uint64_t wanted) {
    Result result;
    result.input = {path,
                    std::string(trace.format()),
                    trace.wrappers(),
                    reading.allow_truncated,
                    std::nullopt,
                    reading.program};
    result.outcome = trace.outcome().value_or(Outcome{});
    for (const std::string& warning : result.outcome.warnings) {
        result.warnings.push_back(trace.name() + ": " + warning);
    }
    if (result.outcome.signal && result.outcome.fault.empty()) {
        result.warnings.push_back(trace.name() + ": " + result.ending());
    }
    if (!trace.assumption().empty()) {
        result.warnings.push_back(trace.assumption());
    }
    if (!ended) {
        return result;
    }
    result.input.length = trace.position();
    if (const auto damage = trace.warning()) {
        result.warnings.push_back(*damage);
    }
    if (wanted != 0 && !result.input.is_program()) {
        result.warnings.push_back(fmt::format(
            "{}: the trace has only {}, and {} were asked for{}", trace.name(), trace.extent(),
            format_count(wanted), skipped == 0 ? "" : " after skipping " + format_count(skipped)));
    }
    return result;
}

void require_no_fault(const Result& result) {
    if (!result.outcome.fault.empty()) {
        throw Error(result.input.path + ": " + result.outcome.fault);
    }
    for (const CoreInput& core : result.cores) {
        if (!core.outcome.fault.empty()) {
            throw Error(core.input.path + ": " + core.outcome.fault);
        }
    }
}

} // namespace strata::experiments
