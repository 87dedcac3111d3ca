#include <strata/experiments/data/sample.hpp>
#include <strata/experiments/results/numbers.hpp>
#include <strata/kernel/analysis/tally.hpp>
#include <strata/kernel/quantity.hpp>

#include <fmt/core.h>

namespace strata {

std::string describe_sample(const std::vector<double>& values, Result& result) {
    Tally differences;
    std::for_each(values.begin(), values.end(),
                  [&](double value) { differences.add(value - values[0]); });
    const double mean = values[0] + differences.mean();
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    result.stats.insert(result.stats.end(),
                        {{"count", "values", "number of values in the sample", differences.count()},
                         {"mean", "", "mean of the sample", mean},
                         {"sd", "", "standard deviation of the sample", differences.deviation()},
                         {"min", "", "smallest value in the sample", *least},
                         {"max", "", "largest value in the sample", *most}});
    return fmt::format("{} values from {} to {}, with mean {} and deviation {}",
                       format_count(values.size()), format_real(*least, 5), format_real(*most, 5),
                       format_real(mean, 5), format_real(differences.deviation(), 5));
}

void add_classes(const std::vector<double>& sorted, const Distribution& distribution,
                 Result& result) {
    const auto count = static_cast<double>(sorted.size());
    const double top = sorted[sorted.size() - 1 - sorted.size() / 200]; // a long tail is left out
    double width = (top - sorted[0]) / std::clamp(std::round(std::sqrt(count)), 5.0, 40.0);
    if (!(width > 0) || !std::isnormal(width) || sorted[0] + width / 2 == sorted[0] ||
        top + width / 2 == top) {
        return;
    }
    const bool whole = std::ranges::all_of(sorted, [](double x) { return x == std::floor(x); });
    width = whole ? std::ceil(width) : width;
    const double start = whole ? sorted[0] - 0.5 : sorted[0];
    ResultTable table{"classes", {"from", "to", "observed"}};
    if (distribution.cdf) {
        table.columns.emplace_back("expected");
    }
    auto next = sorted.begin();
    for (int i = 0; start + i * width < top - width * 1e-9; ++i) {
        const double from = start + i * width;
        const double to = from + width;
        const auto end = std::upper_bound(next, sorted.end(), to + width * 1e-9);
        table.cells.insert(table.cells.end(), {from, to, static_cast<double>(end - next) / count});
        if (distribution.cdf) {
            table.cells.emplace_back(distribution.cdf(to) - distribution.cdf(from));
        }
        next = end;
    }
    result.tables.push_back(std::move(table));
}

} // namespace strata
