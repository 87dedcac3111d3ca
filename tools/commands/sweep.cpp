#include <strata/kernel/parallel.hpp>
#include <strata/tools/commands/sweep.hpp>
#include <strata/tools/output/progress.hpp>
#include <strata/tools/views/sweep_summary.hpp>

namespace strata {
namespace {

void complete_job(SweepOptions& options) {
    using enum experiments::SweepJob::Action;
    experiments::SweepJob& job = options.job;
    job.spec.settings = settings_of(options.assignments, job.spec.settings);
    job.threads = thread_count(options.threads.value_or(0));
    job.action = options.cancel    ? cancel
                 : options.status  ? status
                 : options.collect ? collect
                 : options.slurm   ? submit
                                   : run;
    if (job.action == submit) {
        job.slurm.command = std::filesystem::read_symlink("/proc/self/exe");
    }

    // `strata sweep FOLDER` is short for `strata sweep -o FOLDER`.
    std::vector<std::string>& inputs = job.spec.inputs;
    if (std::error_code ignored; job.folder.empty() && inputs.size() == 1 &&
                                 std::filesystem::is_directory(inputs[0], ignored)) {
        job.folder = std::exchange(inputs, {})[0];
    }
    if (job.folder.empty()) {
        throw UsageError("sweep needs a folder to keep its points in: strata sweep INPUT --vary "
                         "KEY=A,B,C -o FOLDER");
    }
}

void tell(std::string_view text) {
    std::fwrite(text.data(), 1, text.size(), stderr);
}

} // namespace

ExitStatus sweep_command(SweepOptions options) {
    complete_job(options);
    experiments::Experiment experiment(options.job);
    const experiments::Observers observers{.on_warning = warn};
    if (!options.job.task.empty()) {
        return run_in_terminal(experiment, options.job.threads, observers).partial
                   ? ExitStatus::interrupted
                   : ExitStatus::done;
    }
    Outputs outputs(experiment.files());
    Report report(options.results, outputs);
    auto& run = experiment.details<sweep::SweepRun>();
    run.on_submitted = tell;
    const Result result = run_in_terminal(experiment, options.job.threads, observers);
    report.deliver(result, summarize_sweep(run));
    tell(list_failures(run));
    if (catch_interrupts()) {
        return ExitStatus::interrupted;
    }
    const bool lacks_points = run.count(sweep::Status::done) != run.entries().size();
    return run.concluded() && lacks_points ? ExitStatus::failed : ExitStatus::done;
}

} // namespace strata
