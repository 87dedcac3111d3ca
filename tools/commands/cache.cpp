#include <strata/tools/commands/cache.hpp>
#include <strata/tools/views/machine/cache_summary.hpp>
#include <strata/tools/views/machine/curve.hpp>
#include <strata/tools/views/machine/explanation.hpp>

namespace strata {

ExitStatus cache_command(const CacheOptions& options) {
    StudyCommand command(options);
    const CacheRunConfig config = command.set_up<CacheRunConfig>();
    if (command.traits().kind == StreamKind::branches) {
        command.refuse_stream();
    }
    Report report(options.results, command.outputs());
    // Numbers are shown as the trace has them.
    const bool decimal = command.traits().in_blocks || command.format() == "decimal";
    std::optional<Explanation> explanation;
    if (options.explain) {
        explanation.emplace(config.counting, decimal,
                            [&](std::string_view text) { report.show(text); });
    }

    std::optional<CacheRun> study;
    const auto count = [&](FrontEnd& front_end, const OnProgress& on_progress) {
        return study.emplace(config, explanation ? &*explanation : nullptr)
            .run(front_end, on_progress);
    };
    Result result = command.run(count, !options.explain);
    if (explanation) {
        result.tables.push_back(explanation->table());
    }
    std::string extras;
    if (study->curve()) {
        result.tables.push_back(curve_table(*study->curve(), config.curve));
        result.main_table = result.tables.back().name;
        extras += "\n" + draw_curve(*study->curve(), config.curve, config.counting.paging);
    }
    if (options.contents) {
        for (const auto& cache : study->hierarchy().caches()) {
            result.tables.push_back(contents_table(*cache));
            extras += "\n" + draw_contents(*cache, decimal);
        }
    }
    study->finish();
    result.stats = study->statistics().read();
    if (result.number("counting.accesses") == 0 && !result.partial) {
        result.warnings.emplace_back("no reference of the trace was counted; see counting.fetches");
    }
    return report.deliver(
        result, (options.explain ? "\n" : "") +
                    summarize_counts(result, config.counting, options.machine.name()) + extras);
}

} // namespace strata
