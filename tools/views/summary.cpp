#include <strata/kernel/quantity.hpp>
#include <strata/tools/output/table.hpp>
#include <strata/tools/views/summary.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace strata {
namespace {

constexpr std::string_view stack_prefix = "cpi.";

/// Largest first.
std::vector<Statistic> cpi_stack(const Result& result) {
    std::vector<Statistic> parts;
    std::copy_if(result.stats.begin(), result.stats.end(), std::back_inserter(parts),
                 [](const Statistic& each) {
                     return each.name.starts_with(stack_prefix) && each.number() > 0;
                 });
    std::stable_sort(parts.begin(), parts.end(), [](const Statistic& a, const Statistic& b) {
        return a.number() > b.number();
    });
    return parts;
}

std::string verdict(const std::vector<Statistic>& parts, double cpi) {
    const auto loss = std::find_if(parts.begin(), parts.end(),
                                   [](const Statistic& part) { return part.name != "cpi.base"; });
    if (loss == parts.end()) {
        return "";
    }
    const double share = 100 * loss->number() / cpi;
    if (share < 1) {
        return "The core runs at its full width: no cause of loss takes even 1% of the cycles.\n";
    }
    return fmt::format("The largest loss, {:.0f}% of all cycles, is {}.\n", share,
                       loss->description);
}

std::string stack_table(const std::vector<Statistic>& parts, double cpi) {
    constexpr double full_bar = 40;
    std::vector<Row> rows{{"Cycles go to", "CPI", "share"}};
    for (const Statistic& part : parts) {
        const double share = part.number() / cpi;
        if (share >= 0.0005) {
            rows.push_back(
                {"  " + part.name.substr(stack_prefix.size()), fmt::format("{:.3f}", part.number()),
                 fmt::format("{:.1f}%", 100 * share),
                 std::string(static_cast<std::size_t>(std::lround(share * full_bar)), '#')});
        }
    }
    rows.push_back({"  all", fmt::format("{:.3f}", cpi)});
    return aligned(rows, "lrrl");
}

std::string cache_table(const Result& result) {
    constexpr std::string_view marker = ".line_fetches";
    std::vector<Row> rows{{"Level", "accesses", "hit rate", "misses", "merged", "line fetches"}};
    for (const Statistic& statistic : result.stats) {
        if (statistic.name.ends_with(marker)) {
            const std::string name =
                statistic.name.substr(0, statistic.name.size() - marker.size());
            const bool used = result.number(name + ".accesses") > 0;
            rows.push_back(
                {"  " + name, result.count(name + ".accesses"),
                 used ? fmt::format("{:.2f}%", 100 * result.number(name + ".hit_rate")) : "-",
                 result.count(name + ".misses"), result.count(name + ".merged_misses"),
                 result.count(statistic.name)});
        }
    }
    return rows.size() == 1 ? "" : "\n" + aligned(rows, "lrrrrr");
}

std::string facts(const Result& result, const std::string& machine, std::uint64_t warmup) {
    std::vector<Row> rows{
        {"Trace", fmt::format("{} ({}){}", display_name(result.input.path), result.input.kind(),
                              warmup == 0 ? "" : ", after a warm-up of " + format_count(warmup))},
        {"Machine", machine}};
    if (result.number("branch.branches") > 0) {
        rows.push_back({"Branches", fmt::format("{} of {} mispredicted: {:.2f} MPKI",
                                                result.count("branch.mispredictions"),
                                                result.count("branch.branches"),
                                                result.number("branch.mpki"))});
    }
    if (result.find("dram.reads") != nullptr && result.number("dram.reads") > 0) {
        rows.push_back(
            {"DRAM",
             fmt::format("{} reads of {:.0f} cycles on average, {} writes, "
                         "{:.0f}% row hits",
                         result.count("dram.reads"), result.number("dram.read_latency.mean"),
                         result.count("dram.writes"), 100 * result.number("dram.row_hit_rate"))});
    }
    return aligned(rows, "ll");
}

} // namespace

std::string summarize(const Result& result, const std::string& machine, std::uint64_t warmup) {
    const double cpi = result.number("core.cpi");
    const std::vector<Statistic> parts = cpi_stack(result);
    return fmt::format("IPC {:.3f}: {} instructions in {} cycles{}\n{}\n{}\n{}{}",
                       result.number("core.ipc"), result.count("core.instructions"),
                       result.count("core.cycles"), result.partial ? " (partial: interrupted)" : "",
                       verdict(parts, cpi), facts(result, machine, warmup), stack_table(parts, cpi),
                       cache_table(result));
}

} // namespace strata
