#include <strata/experiments/compare/difference.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/tools/views/machine/summary.hpp>

#include <fmt/core.h>

#include <algorithm>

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

/// By Little's law, the fetch buffer passes no more instructions a cycle than its entries over the
/// cycles that each spends in it. Returns the words for that limit if the run comes close to it.
std::string fetch_buffer_limit(const Result& result) {
    const auto setting = [&](const std::string& key) {
        return parse_real(experiments::setting_of(result, key)).value_or(0);
    };
    const auto caches =
        std::ranges::find(result.config, "memory.instruction_caches", &Parameter::key);
    double cycles = setting("core.depth") - setting("core.rob_lead");
    if (caches != result.config.end()) {
        const auto& names = std::get<std::vector<std::string>>(caches->value);
        cycles += names.empty() ? 0 : setting(names[0] + ".latency");
    }
    const double limit = setting("core.fetch_buffer") / cycles;
    const double ipc = result.number("core.ipc") /
                       static_cast<double>(std::max<std::size_t>(1, result.cores.size()));
    if (experiments::setting_of(result, "core.bundles") == "true" || !(ipc >= 0.8 * limit) ||
        limit >= setting("core.fetch_width")) {
        return "";
    }
    return fmt::format("a full fetch buffer: an instruction spends {:g} cycles in it, so "
                       "core.fetch_buffer = {:g} holds the IPC to {:.1f}",
                       cycles, setting("core.fetch_buffer"), limit);
}

std::string verdict(const std::vector<Statistic>& parts, double cpi,
                    const std::string& fetch_limit) {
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
                       loss->name == "cpi.instruction_supply" && !fetch_limit.empty()
                           ? fetch_limit
                           : loss->description);
}

std::string stack_table(const std::vector<Statistic>& parts, double cpi) {
    std::vector<Row> rows{{"Cycles go to", "CPI", "share"}};
    for (const Statistic& part : parts) {
        const double share = part.number() / cpi;
        if (share >= 0.0005) {
            rows.push_back({"  " + part.name.substr(stack_prefix.size()),
                            fmt::format("{:.3f}", part.number()),
                            fmt::format("{:.1f}%", 100 * share), bar(share)});
        }
    }
    rows.push_back({"  all", fmt::format("{:.3f}", cpi)});
    return aligned(rows, "lrrl");
}

std::string cache_table(const Result& result) {
    std::vector<Row> rows{{"Level", "accesses", "hit rate", "misses", "merged", "line fetches"}};
    for (const std::string& name : result.sections_with("line_fetches")) {
        if (result.number(name + ".accesses") > 0) {
            rows.push_back({"  " + name, result.count(name + ".accesses"),
                            fmt::format("{:.2f}%", 100 * result.number(name + ".hit_rate")),
                            result.count(name + ".misses"), result.count(name + ".merged_misses"),
                            result.count(name + ".line_fetches")});
        }
    }
    return rows.size() == 1 ? "" : "\n" + aligned(rows, "lrrrrr");
}

void add_paging_rows(const Result& result, std::vector<Row>& rows) {
    if (result.find("paging.faults") == nullptr) {
        return;
    }
    rows.push_back(
        {"Paging", fmt::format("faults {}, pages read {}, pages written back {}",
                               result.count("paging.faults"), result.count("paging.disk_reads"),
                               result.count("paging.disk_writes"))});
    if (result.number("disk.requests") > 0) {
        rows.push_back(
            {"Disk",
             fmt::format("requests {} ({:.3f} ms on average), busy for {:.1f} ms",
                         result.count("disk.requests"), 1000 * result.number("disk.response.mean"),
                         1000 * result.number("disk.busy_time"))});
    }
}

std::string facts(const Result& result, std::vector<Row> rows) {
    if (result.number("branch.branches") > 0) {
        rows.push_back({"Branches", fmt::format("{} of {} mispredicted: {:.2f} MPKI",
                                                result.count("branch.mispredictions"),
                                                result.count("branch.branches"),
                                                result.number("branch.mpki"))});
    }
    if (result.find("dram.reads") != nullptr && result.number("dram.reads") > 0) {
        rows.push_back(
            {"DRAM",
             fmt::format("reads {} ({:.0f} cycles on average), writes {}, "
                         "row hits {:.0f}%",
                         result.count("dram.reads"), result.number("dram.read_latency.mean"),
                         result.count("dram.writes"), 100 * result.number("dram.row_hit_rate"))});
    }
    add_paging_rows(result, rows);
    add_prefetch_rows(result, rows);
    return aligned(rows, "ll");
}

} // namespace

std::vector<Row> subject_of(const Result& result, const std::string& machine) {
    const std::string warmup =
        result.warmed == 0 ? "" : ", after a warm-up of " + format_count(result.warmed);
    const bool ran = result.input.is_program();
    std::vector<Row> rows{
        {ran ? "Program" : "Trace",
         fmt::format("{} ({}){}{}", display_name(result.input.path), result.input.kind(), warmup,
                     result.partial ? "; partial: interrupted" : "")},
        {"Machine", machine}};
    rows[0][1] += ran ? "; " + result.ending() : "";
    return rows;
}

void add_prefetch_rows(const Result& result, std::vector<Row>& rows) {
    for (const std::string& cache : result.sections_with("prefetches")) {
        std::string text = fmt::format("{}: {} issued", cache, result.count(cache + ".prefetches"));
        for (const auto& [ending, word] : {std::pair{".prefetch_accuracy", "accurate"},
                                           {".prefetch_coverage", "coverage"},
                                           {".prefetch_lateness", "late"}}) {
            const Statistic* const share = result.find(cache + ending);
            if (share != nullptr && !share->value.is_undefined()) {
                text += fmt::format(", {:.1f}% {}", 100 * share->number(), word);
            }
        }
        rows.push_back({"Prefetch", text});
    }
}

std::string largest_loss(const Result& result) {
    return verdict(cpi_stack(result), result.number("core.cpi"), fetch_buffer_limit(result));
}

std::string details_of(const Result& result, std::vector<Row> subject) {
    return fmt::format("{}\n{}{}", facts(result, std::move(subject)),
                       stack_table(cpi_stack(result), result.number("core.cpi")),
                       cache_table(result));
}

std::string summarize(const Result& result, const std::string& machine) {
    return fmt::format("IPC {:.3f}: {} instructions in {} cycles{}\n{}\n{}",
                       result.number("core.ipc"), result.count("core.instructions"),
                       result.count("core.cycles"), result.partial ? " (partial: interrupted)" : "",
                       largest_loss(result), details_of(result, subject_of(result, machine)));
}

} // namespace strata
