#include <strata/experiments/compare/difference.hpp>
#include <strata/tools/views/machine/sample_summary.hpp>
#include <strata/tools/views/machine/summary.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata {
namespace {

using experiments::confidence_of;
using experiments::numbers_in;

std::string regions_text(const Result& result) {
    const auto table = std::ranges::find(result.tables, "regions", &ResultTable::name);
    if (table == result.tables.end()) {
        return "";
    }
    const std::vector<double> weights = numbers_in(result, "regions", "weight");
    const std::vector<double> cpis = numbers_in(result, "regions", "cpi");
    std::vector<Row> rows{{"Interval", "weight", "CPI", "IPC"}};
    for (std::size_t i = 0; i < weights.size(); ++i) {
        rows.push_back(
            {fmt::format("  {}", std::get<std::uint64_t>(table->cells[i * table->columns.size()])),
             fmt::format("{:.1f}%", 100 * weights[i]), fmt::format("{:.3f}", cpis.at(i)),
             fmt::format("{:.3f}", 1 / cpis[i])});
    }
    return "\n" + aligned(rows, "lrrr");
}

} // namespace

std::string summarize_sample(const Result& result, const std::string& machine) {
    const std::string regions = regions_text(result);
    std::string headline = fmt::format("IPC {:.3f}", result.number("core.ipc"));
    if (const auto interval = result.intervals.find("core.ipc");
        interval != result.intervals.end()) {
        headline += fmt::format(" ({:g}% interval {:.3f} to {:.3f})", 100 * confidence_of(result),
                                interval->second[0], interval->second[1]);
    }
    std::vector<Row> subject = subject_of(result, machine);
    if (regions.empty()) {
        headline += fmt::format(": {} instructions, estimated from {} windows",
                                result.count("core.instructions"), result.count("sample.windows"));
        subject.push_back(
            {"Sample", fmt::format("{} instructions were measured; counts are scaled to the whole",
                                   result.count("sample.instructions"))});
    } else {
        headline += fmt::format(": the weighted CPI of {} regions is {:.3f}",
                                result.count("sample.windows"), result.number("core.cpi"));
        subject.push_back(
            {"Sample", fmt::format("{} instructions were measured; counts are weighted",
                                   result.count("sample.instructions"))});
    }
    return fmt::format("{}{}\n{}\n{}{}", headline, result.partial ? " (partial: interrupted)" : "",
                       largest_loss(result), details_of(result, subject), regions);
}

} // namespace strata
