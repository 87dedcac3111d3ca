#include <strata/system/machine/multicore.hpp>
#include <strata/tools/commands/run.hpp>
#include <strata/tools/studies/machine_runs.hpp>
#include <strata/tools/views/machine/cores_summary.hpp>
#include <strata/tools/views/machine/konata.hpp>
#include <strata/tools/views/machine/page_detail.hpp>
#include <strata/tools/views/machine/profile.hpp>
#include <strata/tools/views/machine/stage_file.hpp>
#include <strata/tools/views/machine/summary.hpp>
#include <strata/tools/views/machine/timeline.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

/// The views that follow the pipeline, as one observer.
struct Views final : PipelineObserver {
    std::optional<Timeline> timeline;
    std::optional<StageFile> file;
    std::optional<Konata> konata;
    std::optional<Profile> profile;
    std::optional<PageDetail> detail;
    std::vector<PipelineObserver*> chosen;

    PipelineObserver* observer() { return chosen.empty() ? nullptr : this; }

    void on_graduate(const CommitRecord& commit) override {
        for (PipelineObserver* view : chosen) {
            view->on_graduate(commit);
        }
    }

    void open_file(OutputFile& out, const std::string& layout, const CoreConfig& core,
                   const CodeMap& code) {
        if (layout == "konata") {
            chosen.push_back(&konata.emplace(out, code));
        } else {
            chosen.push_back(&file.emplace(
                out, layout == "csv" ? StageFile::Layout::csv : StageFile::Layout::ncsu, core));
        }
    }

    void open_profile(const MachineConfig& config, const CodeMap& code) {
        std::vector<std::string> caches(config.memory.caches.size());
        std::ranges::transform(config.memory.caches, caches.begin(), &CacheConfig::name);
        chosen.push_back(&profile.emplace(code, caches, config.core.first_cycle));
    }

    void add_tables(Result& result, bool has_whole_profile) {
        if (timeline && !timeline->empty()) {
            result.tables.push_back(timeline->table());
        }
        if (detail) {
            detail->finish(result);
        }
        if (detail && !has_whole_profile) {
            profile->add_hottest(result);
        }
    }
};

/// The range is optional, so in `--timeline TRACE` the word after the flag is the trace.
std::optional<Timeline::Span> choose_timeline(RunOptions& options) {
    if (!options.timeline) {
        return std::nullopt;
    }
    const auto span = Timeline::parse(*options.timeline);
    if (!span && !options.timeline->empty()) {
        if (!options.input.path.empty()) {
            throw UsageError(
                fmt::format("--timeline: {} is no range; write FIRST..LAST or a count, "
                            "and give one input",
                            quote(*options.timeline)));
        }
        options.input.path = *options.timeline;
    }
    return Timeline::checked(span.value_or(Timeline::Span{}));
}

void refuse_views(
    const RunOptions& options,
    std::string_view reason = "follows a single core; leave it out, or run one input") {
    for (const auto& [flag, given] : {std::pair{"--timeline", options.timeline.has_value()},
                                      {"--timeline-file", !options.timeline_file.empty()},
                                      {"--profile", options.profile},
                                      {"--callgrind", !options.callgrind.empty()}}) {
        if (given) {
            throw UsageError(fmt::format("{} {}", flag, reason));
        }
    }
}

ExitStatus run_cores(const RunOptions& options, StudyCommand& command,
                     const MachineConfig& config) {
    refuse_views(options);
    Report report(options.results, command.outputs());
    std::optional<Multicore> machine;
    Result result = command.run_jointly(
        [&](std::span<FrontEnd* const> front_ends, const OnProgress& on_progress) {
            return machine.emplace(config, front_ends).run(on_progress);
        });
    result.stats = machine->statistics();
    result.series = machine->series();
    const ExitStatus status =
        report.deliver(result, summarize_cores(result, options.machine.name()));
    for (const CoreInput& core : result.cores) {
        if (!core.outcome.fault.empty()) {
            throw Error(core.input.path + ": " + core.outcome.fault);
        }
    }
    return status;
}

ExitStatus run_study(const RunOptions& options, StudyCommand& command, const RunConfig& config) {
    refuse_views(options, fmt::format("follows every instruction of one run, so it does not go "
                                      "with {}; leave one of them out",
                                      config.sample ? "sampling" : "--what-if"));
    Report report(options.results, command.outputs());
    const Result result = studies::run_machine(command, config, options.what_if);
    return report.deliver(result, studies::summarize_machine(result, options.machine.name()));
}

} // namespace

ExitStatus run_command(RunOptions options) {
    if (!options.more_inputs.empty() || options.cores) {
        refuse_views(options); // before any program is started
    }
    const auto span = choose_timeline(options);
    const bool draws = !options.results.html.empty();
    const bool profiles = options.profile || draws || !options.callgrind.empty();
    options.input.program.output_to_errors =
        options.timeline_file == "-" || options.callgrind == "-";
    CodeMap code;
    StudyCommand command(options,
                         span || profiles || !options.timeline_file.empty() ? &code : nullptr);
    const RunConfig config = command.set_up<RunConfig>();
    if (config.sample || options.what_if) {
        return run_study(options, command, config);
    }
    if (command.is_joint()) {
        return run_cores(options, command, config);
    }
    if (command.traits().kind != StreamKind::instructions) {
        command.refuse_stream();
    }
    Views views;
    if (span) {
        views.chosen.push_back(&views.timeline.emplace(*span, config, code));
    }
    if (OutputFile* file = command.outputs().open(options.timeline_file)) {
        views.open_file(*file, options.timeline_layout, config.core, code);
    }
    if (profiles) {
        views.open_profile(config, code);
    }
    if (draws) {
        views.chosen.push_back(&views.detail.emplace(config, code, !span));
    }
    OutputFile* const callgrind = command.outputs().open(options.callgrind);
    Report report(options.results, command.outputs());

    std::optional<Machine> machine;
    Result result = command.run([&](FrontEnd& front_end, const OnProgress& on_progress) {
        machine.emplace(config, front_end.traits().registers, views.observer());
        if (views.profile) {
            machine->listen(std::bind_front(&Profile::on_miss, &*views.profile));
        }
        if (views.detail) {
            views.detail->follow(machine->statistics());
        }
        return machine->run(front_end, on_progress);
    });
    result.stats = studies::statistics_of(*machine);
    result.series = machine->snapshots().series();
    std::string text = summarize(result, options.machine.name());
    text += options.profile ? views.profile->draw(result) : "";
    views.add_tables(result, options.profile);
    if (callgrind != nullptr) {
        callgrind->write(views.profile->callgrind(command.path()));
    }
    if (views.konata) {
        views.konata->finish();
    }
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
