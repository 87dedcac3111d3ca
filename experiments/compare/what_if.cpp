#include <strata/experiments/compare/difference.hpp>
#include <strata/experiments/compare/what_if.hpp>

#include <algorithm>

namespace strata::experiments {

void add_what_if(const std::vector<Trial>& trials, const std::string& statistic,
                 bool lower_is_better, Result& result) {
    struct Gain {
        const Trial* trial;
        Difference difference;
    };
    const double baseline = result.number(statistic);
    const double scale = baseline == 0 ? 0 : (lower_is_better ? -1 : 1) / baseline;
    std::vector<Gain> gains;
    gains.reserve(trials.size());
    for (const Trial& trial : trials) {
        gains.push_back(
            {&trial, difference_in(statistic, result, trial.result, confidence_of(result))});
    }
    std::ranges::stable_sort(gains, std::greater{}, [&](const Gain& gain) {
        return (lower_is_better ? -1 : 1) * gain.difference.change();
    });
    const bool bounded =
        std::ranges::all_of(gains, [](const Gain& gain) { return gain.difference.is_random(); });
    ResultTable table{"what_if", {"change", "statistic", "value", "gain"}};
    if (bounded) {
        table.columns.insert(table.columns.end(), {"low", "high"});
    }
    for (const auto& [trial, difference] : gains) {
        // Adding 0 keeps a gain of nothing from being -0.
        table.cells.insert(table.cells.end(), {trial->change, statistic, difference.value,
                                               scale * difference.change() + 0.0});
        if (bounded) {
            const auto [low, high] = *difference.interval;
            table.cells.insert(table.cells.end(), {std::min(scale * low, scale * high) + 0.0,
                                                   std::max(scale * low, scale * high) + 0.0});
        }
    }
    result.tables.push_back(std::move(table));
}

} // namespace strata::experiments
