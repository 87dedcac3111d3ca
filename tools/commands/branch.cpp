#include <strata/tools/commands/branch.hpp>
#include <strata/tools/views/machine/branch_summary.hpp>

namespace strata {

ExitStatus branch_command(const BranchOptions& options) {
    experiments::BranchJob job{.input = options.input.path, .tables = options.tables};
    job.worst = options.worst.value_or(job.worst);
    experiments::Experiment experiment(options.job(job));
    Outputs outputs(experiment.files());
    Report report(options.results, outputs);
    const Result result = run_in_terminal(experiment);
    return report.deliver(result, summarize_branches(result, options.machine.name()));
}

} // namespace strata
