#include <strata/experiments/models/model_run.hpp>
#include <strata/kernel/parallel.hpp>
#include <strata/tools/commands/sim.hpp>
#include <strata/tools/views/models/model_summary.hpp>
#include <strata/tools/views/what_if_summary.hpp>

namespace strata {

ExitStatus sim_command(const SimOptions& options) {
    experiments::Experiment experiment(
        experiments::ModelJob{.model = options.model,
                              .settings = settings_of(options.assignments, options.flags),
                              .what_if = options.what_if,
                              .events = options.events,
                              .detailed = !options.results.html.empty(),
                              .allow_native = options.allow_native});
    Outputs outputs(experiment.files());
    experiments::Observers observers;
    if (OutputFile* const path = outputs.open(options.path)) {
        observers.on_path = [path](std::string_view text) { path->write(text); };
    }
    Report report(options.results, outputs);
    const Result result =
        run_in_terminal(experiment, thread_count(options.threads.value_or(0)), observers);
    const PreparedModel& model = experiment.details<experiments::ModelRun>().model();
    return report.deliver(result, with_what_if(summarize_model(model, result), result));
}

ExitStatus queue_command(const SimOptions& options) {
    if (options.model.empty() &&
        std::none_of(options.flags.begin(), options.flags.end(),
                     [](const Setting& flag) { return flag.key == "queue.kendall"; })) {
        throw UsageError(
            "queue needs Kendall's notation: strata queue M/M/1 --arrival-rate 2 --service-rate 3");
    }
    return sim_command(options);
}

} // namespace strata
