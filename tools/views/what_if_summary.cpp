#include <strata/experiments/compare/difference.hpp>
#include <strata/experiments/results/numbers.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/tools/views/what_if_summary.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace strata {

std::string with_what_if(const std::string& summary, const Result& result) {
    const auto table = std::ranges::find(result.tables, "what_if", &ResultTable::name);
    if (table == result.tables.end() || table->cells.empty()) {
        return summary;
    }
    const auto& statistic = std::get<std::string>(table->cells[1]);
    const std::vector<double> values = experiments::numbers_in(result, "what_if", "value");
    const std::vector<double> gains = experiments::numbers_in(result, "what_if", "gain");
    const std::vector<double> highs = experiments::numbers_in(result, "what_if", "high");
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

} // namespace strata
