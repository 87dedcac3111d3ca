#include <strata/experiments/compare/comparison_run.hpp>
#include <strata/tools/commands/compare.hpp>
#include <strata/tools/output/progress.hpp>
#include <strata/tools/views/comparison_summary.hpp>
#include <strata/tools/views/validation_summary.hpp>

namespace strata {

ExitStatus compare_command(CompareOptions options) {
    options.job.settings = settings_of(options.assignments, options.job.settings);
    experiments::Experiment experiment(options.job);
    Outputs outputs(experiment.files());
    Report report(options.results, outputs);
    const Result result = run_in_terminal(experiment);
    const auto& run = experiment.details<experiments::ComparisonRun>();
    if (run.validation()) {
        return report.deliver(result, summarize_validation(*run.validation()));
    }
    if (run.comparison()) {
        return report.deliver(result, summarize_comparison(*run.comparison(), options.all));
    }
    warn("interrupted; a part of one run cannot be compared with the whole of another");
    return ExitStatus::interrupted;
}

} // namespace strata
