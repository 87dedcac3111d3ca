#include <strata/experiments/runs/timed_run.hpp>
#include <strata/tools/commands/run.hpp>
#include <strata/tools/views/machine/cores_summary.hpp>
#include <strata/tools/views/machine/konata.hpp>
#include <strata/tools/views/machine/profile_summary.hpp>
#include <strata/tools/views/machine/sample_summary.hpp>
#include <strata/tools/views/machine/stage_file.hpp>
#include <strata/tools/views/machine/summary.hpp>
#include <strata/tools/views/machine/timeline_diagram.hpp>
#include <strata/tools/views/what_if_summary.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

/// The range is optional, so in `--timeline TRACE` the word after the flag is the trace.
std::optional<Timeline::Span> choose_timeline(RunOptions& options) {
    if (!options.timeline) {
        return std::nullopt;
    }
    const auto span = parse_timeline_span(*options.timeline);
    if (!span && !options.timeline->empty()) {
        if (!options.input.path.empty()) {
            throw UsageError(
                fmt::format("--timeline: {} is no range; write FIRST..LAST or a count, "
                            "and give one input",
                            quote(*options.timeline)));
        }
        options.input.path = *options.timeline;
    }
    return span.value_or(Timeline::Span{});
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

experiments::RunJob job_of(RunOptions& options) {
    if (!options.more_inputs.empty() || options.cores) {
        refuse_views(options); // before any program is started
    }
    const std::optional<Timeline::Span> timeline = choose_timeline(options);
    options.input.reading.program.output_to_errors =
        options.timeline_file == "-" || options.callgrind == "-";
    experiments::RunJob job = options.job(experiments::RunJob{
        .inputs = options.more_inputs,
        .cores = options.cores,
        .what_if = options.what_if,
        .timeline = timeline,
        .profile = options.profile,
        .keeps_code = !options.timeline_file.empty() || !options.callgrind.empty(),
        .detailed = !options.results.html.empty()});
    if (!options.input.path.empty() || !job.inputs.empty()) {
        job.inputs.insert(job.inputs.begin(), options.input.path);
    }
    return job;
}

std::string summarize_run(const Result& result, const std::string& machine) {
    if (!result.cores.empty()) {
        return summarize_cores(result, machine);
    }
    const bool sampled = result.find("sample.windows") != nullptr;
    return with_what_if(sampled ? summarize_sample(result, machine) : summarize(result, machine),
                        result);
}

} // namespace

ExitStatus run_command(RunOptions options) {
    experiments::Experiment experiment(job_of(options));
    auto& run = experiment.details<experiments::TimedRun>();
    if (run.config().sample || options.what_if) {
        refuse_views(options, fmt::format("follows every instruction of one run, so it does not go "
                                          "with {}; leave one of them out",
                                          run.config().sample ? "sampling" : "--what-if"));
    } else if (run.inputs().is_multicore()) {
        refuse_views(options);
    }

    Outputs outputs(experiment.files());
    experiments::Observers observers;
    std::optional<Konata> konata;
    std::optional<StageFile> stages;
    if (OutputFile* const file = outputs.open(options.timeline_file)) {
        using enum StageFile::Layout;
        if (options.timeline_layout == "konata") {
            observers.pipeline = &konata.emplace(*file, experiment.code());
        } else {
            observers.pipeline = &stages.emplace(
                *file, options.timeline_layout == "csv" ? csv : ncsu, run.config().core);
        }
    }
    OutputFile* const callgrind = outputs.open(options.callgrind);
    run.keeps_profile = callgrind != nullptr;
    Report report(options.results, outputs);

    const Result result = run_in_terminal(experiment, 0, observers);
    std::string text = summarize_run(result, options.machine.name());
    text += options.profile ? summarize_profile(*run.profile()) : "";
    if (callgrind != nullptr) {
        callgrind->write(callgrind_file(*run.profile(), experiment.code(), result.input.path));
    }
    if (konata) {
        konata->finish();
    }
    if (run.timeline() && !run.timeline()->empty()) {
        const std::string diagram = draw_timeline(*run.timeline(), experiment.code());
        if (report.shows_text()) {
            text += "\n" + diagram;
        } else {
            report.show(diagram);
        }
    }
    return report.deliver(result, text);
}

} // namespace strata
