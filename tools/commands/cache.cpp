#include <strata/experiments/runs/cache_count.hpp>
#include <strata/tools/commands/cache.hpp>
#include <strata/tools/views/machine/cache_summary.hpp>
#include <strata/tools/views/machine/curve.hpp>
#include <strata/tools/views/machine/explanation.hpp>

namespace strata {

ExitStatus cache_command(const CacheOptions& options) {
    experiments::Experiment experiment(options.job(experiments::CacheJob{
        .input = options.input.path, .explain = options.explain, .contents = options.contents}));
    auto& count = experiment.details<experiments::CacheCount>();
    const CacheRunConfig& config = count.config();
    Outputs outputs(experiment.files());
    Report report(options.results, outputs);

    // Numbers are shown as the trace has them.
    const Trace& trace = count.inputs().first();
    const bool decimal = trace.traits().in_blocks || trace.format() == "decimal";
    std::optional<Explanation> explanation;
    if (options.explain) {
        count.observer = &explanation.emplace(config.counting, decimal,
                                              [&](std::string_view text) { report.show(text); });
    }
    std::string extras;
    count.at_end = [&](const CacheRun& caches) {
        if (caches.curve()) {
            extras += "\n" + draw_curve(*caches.curve(), config.curve, config.counting.paging);
        }
        for (const auto& cache : caches.hierarchy().caches()) {
            extras += options.contents ? "\n" + draw_contents(*cache, decimal) : "";
        }
    };
    const Result result = run_in_terminal(experiment, 0, {}, !options.explain);
    return report.deliver(
        result, (options.explain ? "\n" : "") +
                    summarize_counts(result, config.counting, options.machine.name()) + extras);
}

} // namespace strata
