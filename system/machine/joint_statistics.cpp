#include <strata/kernel/statistics/merge.hpp>
#include <strata/system/machine/joint_statistics.hpp>
#include <strata/system/machine/machine.hpp>

#include <algorithm>

namespace strata {
namespace {

using Cores = std::span<const Statistics* const>;
using List = std::vector<Statistic>;

constexpr std::string_view core_prefix = "core.";

StatisticValue quotient(double part, double whole) {
    return Ratio{{part}, {whole}};
}

/// The fewest and the most cycles that a core ran for.
std::pair<double, double> cycle_range(Cores cores) {
    const auto cycles = [](const Statistics* core) { return core->value("core.cycles"); };
    const auto [first, last] = std::ranges::minmax(cores, {}, cycles);
    return {cycles(first), cycles(last)};
}

/// Adds to each core's list how it fared beside the others, and to `all` how they all did.
void compare(Cores cores, Cores alone, std::vector<List>& lists, List& all) {
    std::vector<double> speedups;
    double speedup_sum = 0;
    double slowdown_sum = 0;
    for (std::size_t i = 0; i < cores.size(); ++i) {
        const double cycles = cores[i]->value("core.cycles");
        const double cycles_alone = alone[i]->value("core.cycles");
        speedup_sum += speedups.emplace_back(quotient(cycles_alone, cycles).number());
        slowdown_sum += quotient(cycles, cycles_alone).number();
        lists[i].insert(lists[i].end(),
                        {{"alone.cycles", "cycles", "cycles with the machine to itself",
                          static_cast<Counter>(cycles_alone)},
                         {"alone.ipc", "ratio", "instructions a cycle with the machine to itself",
                          quotient(alone[i]->value("core.instructions"), cycles_alone)},
                         {"slowdown", "ratio", "cycles beside the others over cycles alone",
                          quotient(cycles, cycles_alone)}});
    }
    const auto [worst, best] = std::ranges::minmax(speedups);
    all.insert(all.end(), {{"cores.weighted_speedup", "ratio",
                            "the sum of each core's IPC over its IPC alone", speedup_sum},
                           {"cores.harmonic_speedup", "ratio", "one over the mean slowdown",
                            quotient(static_cast<double>(cores.size()), slowdown_sum)},
                           {"cores.fairness", "ratio", "the least slowdown over the greatest",
                            quotient(worst, best)}});
}

} // namespace

std::string name_on_core(std::size_t core, std::string_view name) {
    name.remove_prefix(name.starts_with(core_prefix) ? core_prefix.size() : 0);
    return "core" + std::to_string(core) + "." + std::string(name);
}

List joint_statistics(Cores cores, const Statistics& shared, Cores alone) {
    std::vector<List> lists;
    for (const Statistics* core : cores) {
        lists.push_back(core_first(core->read()));
    }
    List all = merge_concurrent(lists);
    const List of_shared = shared.read();
    all.insert(all.end(), of_shared.begin(), of_shared.end());
    const auto [first_end, last_end] = cycle_range(cores);
    all.push_back({"cores.count", "cores", "cores, each with one input", Counter{cores.size()}});
    all.push_back({"cores.overlap", "ratio", "the share of the cycles in which no core had ended",
                   quotient(first_end, last_end)});
    if (!alone.empty()) {
        compare(cores, alone, lists, all);
    }
    for (std::size_t core = 0; core < lists.size(); ++core) {
        for (Statistic& statistic : lists[core]) {
            statistic.name = name_on_core(core, statistic.name);
            all.push_back(std::move(statistic));
        }
    }
    return all;
}

} // namespace strata
