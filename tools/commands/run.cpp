#include <strata/tools/commands/run.hpp>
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
    StudyCommand command(options);
    const MachineConfig config = command.set_up<MachineConfig>();
    if (command.traits().kind != StreamKind::instructions) {
        command.refuse_stream();
    }
    if (OutputFile* file = command.outputs().open(options.timeline_file)) {
        const bool csv = options.timeline_layout == "csv";
        views.file.emplace(*file, csv ? StageFile::Layout::csv : StageFile::Layout::ncsu,
                           config.core);
    }
    Report report(options.results, command.outputs());

    std::optional<Machine> machine;
    Result result = command.run([&](FrontEnd& front_end, const OnProgress& on_progress) {
        return machine.emplace(config, front_end.traits().registers, views.observer())
            .run(front_end, on_progress);
    });
    result.stats = statistics_of(*machine);
    result.series = machine->snapshots().series();
    std::string text = summarize(result, options.machine.name());
    if (views.timeline && views.timeline->empty()) {
        result.warnings.push_back(fmt::format("--timeline: the range lies beyond the {} measured "
                                              "instructions, which count from 0",
                                              result.count("core.instructions")));
    } else if (views.timeline && report.shows_text()) {
        text += "\n" + views.timeline->draw();
    } else if (views.timeline) {
        report.show(views.timeline->draw());
    }
    return report.deliver(result, text);
}

} // namespace strata
