#include <strata/tools/studies/difference.hpp>
#include <strata/tools/studies/what_if.hpp>
#include <strata/tools/views/models/estimates.hpp>

#include <fmt/core.h>

namespace strata::studies {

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

std::string with_what_if(const std::string& summary, const Result& result) {
    const auto table = std::ranges::find(result.tables, "what_if", &ResultTable::name);
    if (table == result.tables.end() || table->cells.empty()) {
        return summary;
    }
    const auto& statistic = std::get<std::string>(table->cells[1]);
    const std::vector<double> values = numbers_in(result, "what_if", "value");
    const std::vector<double> gains = numbers_in(result, "what_if", "gain");
    const std::vector<double> highs = numbers_in(result, "what_if", "high");
    const auto shown = [&](double value) {
        return statistic == "core.ipc" ? fmt::format("{:.3f}", value) : format_real(value, 4);
    };
    std::vector<Row> rows{{"What if", statistic, "gain"},
                          {"  as it is", shown(result.number(statistic))}};
    for (std::size_t i = 0; i < gains.size(); ++i) {
        rows.push_back({"  " + std::get<std::string>(table->cells[i * table->columns.size()]),
                        shown(values.at(i)),
                        fmt::format("{:.1f}%", std::round(1000 * gains[i]) / 10 + 0.0),
                        highs.empty() ? "" : fmt::format("+- {:.1f}%", 100 * (highs[i] - gains[i])),
                        bar(std::max(0.0, gains[i]) / std::max(gains[0], 0.1) / 2)});
    }
    if (highs.empty()) {
        for (Row& row : std::span(rows).subspan(2)) {
            row.erase(row.begin() + 3);
        }
    }
    const std::string answer =
        gains.empty() || gains[0] < 0.0005
            ? "None of the changes that were tried would help."
            : fmt::format("What would help most is {}: {} {} against {}, a gain of {:.1f}%.",
                          std::get<std::string>(table->cells[0]), statistic, shown(values[0]),
                          shown(result.number(statistic)), 100 * gains[0]);
    return fmt::format("{}\n{}\n{}", answer, summary, aligned(rows, "lrrll"));
}

} // namespace strata::studies
