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
        if (result.find(cache + ".prefetch_accuracy") == nullptr) {
            // The total of several cores has only the counts.
            rows.push_back({"Prefetch", fmt::format("{}: {} issued", cache,
                                                    result.count(cache + ".prefetches"))});
            continue;
        }
        const auto percent = [&](const char* name) {
            return fmt::format("{:.1f}%", 100 * result.number(cache + name));
        };
        const bool timed = result.find(cache + ".prefetch_lateness") != nullptr;
        rows.push_back(
            {"Prefetch", fmt::format("{}: {} issued, {} accurate, {} coverage{}", cache,
                                     result.count(cache + ".prefetches"),
                                     percent(".prefetch_accuracy"), percent(".prefetch_coverage"),
                                     timed ? ", " + percent(".prefetch_lateness") + " late" : "")});
    }
}

std::string largest_loss(const Result& result) {
    return verdict(cpi_stack(result), result.number("core.cpi"));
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
