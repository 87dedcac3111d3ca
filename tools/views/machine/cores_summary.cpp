#include <strata/kernel/quantity.hpp>
#include <strata/system/machine/joint_statistics.hpp>
#include <strata/tools/views/machine/cores_summary.hpp>
#include <strata/tools/views/machine/summary.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata {
namespace {

double of_core(const Result& result, std::size_t core, const std::string& name) {
    return result.number(name_on_core(core, name));
}

/// The first core for which `name` times `sign` is greatest.
std::size_t extreme_core(const Result& result, const std::string& name, double sign) {
    std::size_t found = 0;
    for (std::size_t core = 1; core < result.cores.size(); ++core) {
        if (sign * of_core(result, core, name) > sign * of_core(result, found, name)) {
            found = core;
        }
    }
    return found;
}

/// The result without the statistics of single cores.
Result whole_of(Result result) {
    result.stats.erase(std::ranges::find(result.stats, "cores.count", &Statistic::name),
                       result.stats.end());
    return result;
}

std::string sharing(const Result& result) {
    if (result.find("cores.weighted_speedup") == nullptr) {
        return "";
    }
    const std::size_t worst = extreme_core(result, "slowdown", 1);
    const double slowdown = of_core(result, worst, "slowdown");
    return fmt::format("Weighted speed-up {:.3f} of {}, fairness {:.3f}: {}.\n",
                       result.number("cores.weighted_speedup"), result.cores.size(),
                       result.number("cores.fairness"),
                       slowdown < 1.005 ? "no core is slower than alone"
                                        : fmt::format("core {} takes {:.2f} times as long as alone",
                                                      worst, slowdown));
}

std::string first_end(const Result& result) {
    if (result.number("cores.overlap") == 1 || result.partial) {
        return "";
    }
    return fmt::format("Core {} ends first, after {:.1f}% of the cycles, and then stands idle: no "
                       "input is repeated.\n",
                       extreme_core(result, "core.cycles", -1),
                       100 * result.number("cores.overlap"));
}

/// The part of a core's CPI stack that loses most.
std::string largest_loss_of(const Result& result, std::size_t core) {
    const std::string prefix = name_on_core(core, "cpi.");
    const Statistic* largest = nullptr;
    for (const Statistic& part : result.stats) {
        if (part.name.starts_with(prefix) && part.name != prefix + "base" &&
            part.number() > (largest == nullptr ? 0 : largest->number())) {
            largest = &part;
        }
    }
    return largest == nullptr
               ? ""
               : fmt::format("{} {:.0f}%", largest->name.substr(prefix.size()),
                             100 * largest->number() / of_core(result, core, "core.cpi"));
}

std::string core_table(const Result& result, const Result& whole) {
    const bool compared = result.find("cores.weighted_speedup") != nullptr;
    const std::vector<std::string> shared = whole.sections_with("demand_fetches");
    Row header{"Core", "instructions", "cycles", "IPC"};
    if (compared) {
        header.insert(header.end(), {"alone", "slowdown"});
    }
    if (!shared.empty()) {
        header.push_back(shared.back() + " MPKI");
    }
    const std::string alignment = "l" + std::string(header.size() - 1, 'r') + "ll";
    header.insert(header.end(), {"largest loss", "input"});
    std::vector<Row> rows{header};
    for (std::size_t core = 0; core < result.cores.size(); ++core) {
        const auto figure = [&](const std::string& name) { return of_core(result, core, name); };
        Row row{fmt::format("  {}", core), result.count(name_on_core(core, "core.instructions")),
                result.count(name_on_core(core, "core.cycles")),
                fmt::format("{:.3f}", figure("core.ipc"))};
        if (compared) {
            row.push_back(fmt::format("{:.3f}", figure("alone.ipc")));
            row.push_back(fmt::format("{:.2f}", figure("slowdown")));
        }
        if (!shared.empty()) {
            row.push_back(fmt::format("{:.2f}", 1000 * figure(shared.back() + ".demand_fetches") /
                                                    std::max(1.0, figure("core.instructions"))));
        }
        const auto& [input, outcome] = result.cores[core];
        row.push_back(largest_loss_of(result, core));
        row.push_back(display_name(input.path) +
                      (input.is_program() ? "; " + ending_of(outcome) : ""));
        rows.push_back(std::move(row));
    }
    return aligned(rows, alignment);
}

} // namespace

std::string summarize_cores(const Result& result, const std::string& machine) {
    const Result whole = whole_of(result);
    std::vector<std::string> shared = whole.sections_with("demand_fetches");
    shared.emplace_back(whole.find("dram.reads") != nullptr ? "DRAM" : "memory");
    if (whole.find("disk.requests") != nullptr) {
        shared.emplace_back("the disk");
    }
    std::string names = shared[0];
    for (std::size_t i = 1; i < shared.size(); ++i) {
        names += (i + 1 == shared.size() ? " and " : ", ") + shared[i];
    }
    std::vector<Row> subject{{"Machine", fmt::format("{}; the cores share {}", machine, names)}};
    if (result.warmed > 0) {
        subject.push_back({"Warm-up", format_count(result.warmed) + " instructions on each core"});
    }
    const std::size_t count = result.cores.size();
    return fmt::format("IPC {:.3f} on {} core{}: {} instructions in {} cycles{}\n{}{}{}\n{}\n{}",
                       result.number("core.ipc"), count, count == 1 ? "" : "s",
                       result.count("core.instructions"), result.count("core.cycles"),
                       result.partial ? " (partial: interrupted)" : "", sharing(result),
                       largest_loss(whole), first_end(result), core_table(result, whole),
                       details_of(whole, subject));
}

} // namespace strata
