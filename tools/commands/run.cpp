#include <strata/frontend/replay.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/tools/commands/run.hpp>
#include <strata/tools/output/progress.hpp>
#include <strata/tools/views/stage_file.hpp>
#include <strata/tools/views/summary.hpp>
#include <strata/tools/views/timeline.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

/// The views that follow the pipeline, as one observer.
struct Views final : PipelineObserver {
    std::optional<Timeline> timeline;
    std::optional<StageFile> file;

    PipelineObserver* observer() { return timeline || file ? this : nullptr; }

    void on_graduate(const Passage& passage) override {
        if (timeline) {
            timeline->on_graduate(passage);
        }
        if (file) {
            file->on_graduate(passage);
        }
    }
};

/// The range is optional, so in `--timeline TRACE` the word after the flag is the trace.
std::optional<Timeline> choose_timeline(RunOptions& options) {
    if (!options.timeline) {
        return std::nullopt;
    }
    const auto span = Timeline::parse(*options.timeline);
    if (!span && !options.timeline->empty()) {
        if (!options.input.path.empty()) {
            throw UsageError(fmt::format("--timeline: {} is no range; write FIRST..LAST or a count",
                                         quote(*options.timeline)));
        }
        options.input.path = *options.timeline;
    }
    return Timeline(span.value_or(Timeline::Span{}));
}

/// The flags are keys too, so that a result records them and repeats them.
Setup set_up_run(const RunOptions& options) {
    std::vector<Setting> flags;
    for (const auto& [name, value] : {std::pair{"skip", options.input.skip},
                                      {"warmup", options.warmup},
                                      {"instructions", options.input.instructions},
                                      {"seed", options.seed}}) {
        if (value) {
            flags.push_back(
                {fmt::format("run.{}", name), std::to_string(*value), fmt::format("--{}", name)});
        }
    }
    return options.machine.set_up(flags);
}

InputOptions choose_input(InputOptions input, const Setup& setup) {
    input.skip = setup.config.skip;
    if (input.path.empty()) {
        const auto& recorded = setup.loaded.input;
        if (!recorded) {
            throw UsageError("run needs a trace: strata run TRACE, or - for standard input");
        }
        input.path = recorded->path;
        input.format = input.format.empty() ? recorded->format : input.format;
        input.allow_truncated |= recorded->allow_truncated;
    }
    return input;
}

/// The instructions that the run is to use, or 0 for all.
std::uint64_t goal_of(const MachineConfig& config) {
    const std::uint64_t room = Range{}.most - config.warmup;
    return config.instructions == 0 ? 0 : config.warmup + std::min(config.instructions, room);
}

/// The core's statistics are registered last, and read first.
std::vector<Statistic> statistics_of(const Machine& machine) {
    std::vector<Statistic> all = machine.statistics().read();
    std::rotate(all.begin(),
                std::find_if(all.begin(), all.end(),
                             [](const Statistic& each) { return each.name.starts_with("core."); }),
                all.end());
    return all;
}

} // namespace

ExitStatus run_command(RunOptions options) {
    Views views;
    views.timeline = choose_timeline(options);
    const Setup setup = set_up_run(options);
    const InputOptions input = choose_input(options.input, setup);
    Trace trace(input.path, input.trace_options());

    const std::atomic<bool>& interrupt = catch_interrupts();
    std::vector<std::string> inputs = setup.loaded.files;
    inputs.push_back(input.path);
    Outputs outputs(inputs);
    if (OutputFile* file = outputs.open(options.timeline_file)) {
        const bool csv = options.timeline_layout == "csv";
        views.file.emplace(*file, csv ? StageFile::Layout::csv : StageFile::Layout::ncsu,
                           setup.config.core);
    }
    Report report(options.results, outputs);

    const std::uint64_t goal = goal_of(setup.config);
    std::optional<Machine> machine;
    Machine::Extent extent;
    {
        Progress progress(goal, trace.file());
        Replay replay(trace, &interrupt); // reads ahead while the machine is built
        machine.emplace(setup.config, replay.traits().registers, views.observer());
        extent = machine->run(replay, [&](std::uint64_t used) { progress.update(used); });
    }
    const bool partial = extent.stream_ended && interrupt;
    if (extent.measured == 0 && !partial) {
        throw Error(fmt::format("{}: the trace has only {} instructions, and none is left to "
                                "measure after the warm-up; lower --warmup",
                                trace.name(), format_count(trace.position())));
    }

    Result result = result_of(trace, input, extent.stream_ended && !partial, goal);
    result.config = setup.resolved;
    result.partial = partial;
    result.stats = statistics_of(*machine);
    result.series = machine->snapshots().series();
    std::string text = summarize(result, options.machine.name(), extent.warmed);
    if (views.timeline && views.timeline->empty()) {
        result.warnings.push_back(fmt::format("--timeline: the range lies beyond the {} measured "
                                              "instructions, which count from 0",
                                              format_count(extent.measured)));
    } else if (views.timeline && report.shows_text()) {
        text += "\n" + views.timeline->draw();
    } else if (views.timeline) {
        std::fputs(views.timeline->draw().c_str(), stderr);
    }
    return report.deliver(result, text);
}

} // namespace strata
