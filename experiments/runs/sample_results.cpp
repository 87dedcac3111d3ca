#include <strata/experiments/runs/sample_results.hpp>
#include <strata/kernel/quantity.hpp>

#include <fmt/core.h>

namespace strata::experiments {
namespace {

constexpr std::size_t fewest_sound_windows = 30;

/// The IPC and the cycles take their intervals and their batches from the CPI's.
void add_intervals(const SampleEstimate& found, Result& result) {
    const auto [low, high] = *found.cpi_interval;
    const double cpi = result.number("core.cpi");
    const double instructions = result.number("core.instructions");
    result.intervals = {{"core.cpi", {low, high}},
                        {"core.ipc", {1 / high, 1 / low}},
                        {"core.cycles", {instructions * low, instructions * high}}};
    ResultTable& table =
        result.tables.emplace_back(ResultTable{"batches", {"core.cpi", "core.ipc", "core.cycles"}});
    for (const double batch : found.cpi_batches) {
        table.cells.insert(table.cells.end(),
                           {batch, (2 * cpi - batch) / (cpi * cpi), instructions * batch});
    }
}

} // namespace

void add_estimate(const SampleEstimate& found, Result& result) {
    result.stats = found.statistics;
    result.series = found.series;
    result.warnings.insert(result.warnings.end(), found.warnings.begin(), found.warnings.end());
    if (found.cpi_interval) {
        add_intervals(found, result);
    }
    if (found.regions.empty()) {
        return;
    }
    ResultTable& table = result.tables.emplace_back(
        ResultTable{"regions", {"interval", "cluster", "weight", "instructions", "cpi"}});
    for (const SampleEstimate::Region& region : found.regions) {
        table.cells.insert(table.cells.end(), {region.interval, region.cluster, region.weight,
                                               region.instructions, region.cpi});
    }
}

void check_sample(const SamplePlan& plan, const SampleEstimate& found, Result& result) {
    const std::string name = display_name(result.input.path);
    const std::string length = format_count(found.extent.measured);
    if (result.partial && found.statistics.empty()) {
        throw Error(name + ": interrupted before anything was measured");
    }
    if (!result.partial && found.regions.size() < plan.regions.size()) {
        const std::uint64_t missing = plan.regions[found.regions.size()].interval;
        throw Error(fmt::format("{}: interval {} starts at instruction {}, and there are only {}; "
                                "check --interval, and that the regions are of this trace",
                                name, missing, format_count(missing * plan.interval), length));
    }
    if (!plan.regions.empty()) {
        if (const SampleEstimate::Region& last = found.regions.back();
            last.instructions < plan.interval && !result.partial) {
            result.warnings.push_back(
                fmt::format("{}: it ends {} instructions into interval {}, which keeps its weight",
                            name, format_count(last.instructions), last.interval));
        }
        return;
    }
    if (!found.cpi_interval && !result.partial) {
        throw Error(fmt::format("{}: {} instructions are too few for two windows; run them all, or "
                                "lower --sample-period from {}",
                                name, length, format_count(plan.period_at(0))));
    }
    if (result.number("sample.windows") < fewest_sound_windows) {
        result.warnings.push_back(fmt::format("{} windows are too few for a sound interval; run "
                                              "every instruction, or lower --sample-period",
                                              result.count("sample.windows")));
    }
}

} // namespace strata::experiments
