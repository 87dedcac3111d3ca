#include <strata/system/machine/joint_statistics.hpp>

#include <algorithm>

namespace strata {
namespace {

using Cores = std::span<const Statistics* const>;
using List = std::vector<Statistic>;

constexpr std::string_view core_prefix = "core.";

double quotient(double part, double whole) {
    return whole == 0 ? 0 : part / whole;
}

/// The core's own figures are registered after those of its caches, and read first.
List read_core(const Statistics& statistics) {
    List all = statistics.read();
    std::ranges::rotate(all, std::ranges::find_if(all, [](const Statistic& each) {
                            return each.name.starts_with(core_prefix);
                        }));
    return all;
}

double sum(Cores cores, std::string_view name) {
    double total = 0;
    for (const Statistics* core : cores) {
        total += core->value(name);
    }
    return total;
}

/// The fewest and the most cycles that a core ran for.
std::pair<double, double> cycle_range(Cores cores) {
    const auto cycles = [](const Statistics* core) { return core->value("core.cycles"); };
    const auto [first, last] = std::ranges::minmax(cores, {}, cycles);
    return {cycles(first), cycles(last)};
}

/// Counts add up, and the cycles are those of the core that ends last. Each part of the CPI stack
/// keeps its share of all the cycles that the cores ran. Other ratios stay with their cores.
List totals(Cores cores, const std::vector<List>& lists) {
    const double instructions = sum(cores, "core.instructions");
    const double cycles = cycle_range(cores).second;
    List all;
    for (std::size_t i = 0; i < lists[0].size(); ++i) {
        Statistic total = lists[0][i];
        const std::string& name = total.name;
        const std::string section = name.substr(0, name.rfind('.'));
        if (name == "core.cycles") {
            total.value = static_cast<Counter>(cycles);
        } else if (Counter* count = std::get_if<Counter>(&total.value)) {
            for (const List& list : std::span(lists).subspan(1)) {
                *count += std::get<Counter>(list[i].value);
            }
        } else if (name == "core.ipc") {
            total.value = quotient(instructions, cycles);
        } else if (name == "core.cpi") {
            total.value = quotient(cycles, instructions);
        } else if (name == "branch.mpki") {
            total.value = quotient(1000 * sum(cores, "branch.mispredictions"), instructions);
        } else if (name.ends_with(".hit_rate")) {
            total.value =
                quotient(sum(cores, section + ".hits"), sum(cores, section + ".accesses"));
        } else if (section == "cpi") {
            double part = 0;
            for (std::size_t core = 0; core < cores.size(); ++core) {
                part += lists[core][i].number() *
                        quotient(cores[core]->value("core.instructions"), instructions);
            }
            total.value = part * quotient(cycles, sum(cores, "core.cycles"));
        } else {
            continue;
        }
        all.push_back(std::move(total));
    }
    return all;
}

/// Adds to each core's list how it fared beside the others, and to `all` how they all did.
void compare(Cores cores, Cores alone, std::vector<List>& lists, List& all) {
    std::vector<double> speedups;
    double speedup_sum = 0;
    double slowdown_sum = 0;
    for (std::size_t i = 0; i < cores.size(); ++i) {
        const double cycles = cores[i]->value("core.cycles");
        const double cycles_alone = alone[i]->value("core.cycles");
        speedup_sum += speedups.emplace_back(quotient(cycles_alone, cycles));
        slowdown_sum += quotient(cycles, cycles_alone);
        lists[i].insert(lists[i].end(),
                        {{"alone.cycles", "cycles", "cycles with the machine to itself",
                          static_cast<Counter>(cycles_alone)},
                         {"alone.ipc", "ratio", "instructions a cycle with the machine to itself",
                          alone[i]->value("core.ipc")},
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
        lists.push_back(read_core(*core));
    }
    List all = totals(cores, lists);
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
