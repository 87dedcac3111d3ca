#include <strata/experiments/data/fitting_run.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/tools/commands/fit.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

std::string ranking(const std::vector<FittedDistribution>& fits) {
    std::vector<Row> rows{{"Fit, best first", "BIC - best", "KS", "p", "chi-square", "df", "p"}};
    for (const FittedDistribution& fit : fits) {
        Row& row = rows.emplace_back(Row{
            fit.text, fmt::format("{:.1f}", fit.criterion - fits[0].criterion),
            fmt::format("{:.4f}", fit.distance.statistic), fmt::format("{:.3f}", fit.distance.p)});
        if (const auto& classes = fit.classes) {
            row.insert(row.end(), {fmt::format("{:.1f}", classes->statistic),
                                   std::to_string(classes->degrees_of_freedom),
                                   fmt::format("{:.3f}", classes->p)});
        }
    }
    return "\n" + aligned(rows, "lrrrrrr") +
           "A low p speaks against a fit. KS is lenient here, since the fits were made from these "
           "values.\n";
}

} // namespace

ExitStatus fit_command(const FitOptions& options) {
    experiments::Experiment experiment(experiments::FitJob{
        options.path, options.column, options.gaps, !options.results.html.empty()});
    Outputs outputs(experiment.files());
    Report report(options.results, outputs);
    const Result result = experiment.run();
    const auto& run = experiment.details<experiments::FittingRun>();
    const std::string& best = run.fits[0].text;
    return report.deliver(
        result,
        fmt::format("The best fit is {}. In a model, write:\n\n  {} = \"{}\"\n\nData{}: {}\n{}",
                    best.substr(0, best.find('(')), options.gaps ? "arrivals" : "service", best,
                    run.column_name.empty() ? "" : " " + quote(run.column_name), run.sample_words,
                    run.constant ? "" : ranking(run.fits)));
}

} // namespace strata
