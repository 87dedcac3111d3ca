#include <strata/kernel/quantity.hpp>
#include <strata/tools/views/machine/cache_summary.hpp>
#include <strata/tools/views/machine/summary.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

std::string percent(double share) {
    return fmt::format("{:.2f}%", 100 * share);
}

std::string headline(const Result& result, const CountingConfig& config) {
    if (result.number("counting.accesses") == 0) {
        return "No access was counted.\n";
    }
    if (config.paging) {
        return fmt::format("{} page faults in {} accesses ({}), and {} disk writes\n",
                           result.count("paging.faults"), result.count("paging.accesses"),
                           percent(result.number("paging.miss_rate")),
                           result.count("paging.disk_writes"));
    }
    std::string rates;
    for (const CacheConfig& cache : config.caches) {
        if (result.number(cache.name + ".accesses") > 0) {
            rates += fmt::format("{} {} {}", rates.empty() ? "Hit rate:" : ",", cache.name,
                                 percent(result.number(cache.name + ".hit_rate")));
        }
    }
    return fmt::format(
        "{}AMAT {:.2f} cycles, over {} accesses.\n", rates.empty() ? "" : rates + "\n",
        result.number("counting.average_access_time"), result.count("counting.accesses"));
}

/// A row for each cache that was used, of the statistics with these endings.
std::string table_of(const Result& result, const CountingConfig& config, Row heading,
                     const std::vector<std::string>& endings) {
    std::vector<Row> rows{std::move(heading)};
    for (const CacheConfig& cache : config.caches) {
        if (result.number(cache.name + ".accesses") > 0) {
            Row& row = rows.emplace_back(Row{"  " + cache.name});
            for (const std::string& ending : endings) {
                row.push_back(result.count(cache.name + "." + ending));
            }
        }
    }
    return rows.size() == 1 ? "" : "\n" + aligned(rows, "l" + std::string(endings.size(), 'r'));
}

} // namespace

std::string describe_shape(const Geometry& geometry) {
    const std::string ways = geometry.sets == 1   ? "fully associative"
                             : geometry.ways == 1 ? "direct-mapped"
                                                  : fmt::format("{}-way", geometry.ways);
    return fmt::format("{}{}, {}, {}-byte lines", format_size(geometry.bytes()),
                       geometry.bytes() % 1024 == 0 ? "" : " bytes", ways, geometry.line_bytes());
}

std::string summarize_counts(const Result& result, const CountingConfig& config,
                             const std::string& machine) {
    std::vector<Row> facts = subject_of(result, machine);
    for (const CacheConfig& cache : config.caches) {
        const auto policy =
            std::find_if(result.config.begin(), result.config.end(), [&](const Parameter& each) {
                return each.key == cache.name + ".replacement";
            });
        const std::string shape = config.paging
                                      ? fmt::format("{} frames of {} bytes", cache.geometry.ways,
                                                    cache.geometry.line_bytes())
                                      : describe_shape(cache.geometry);
        facts.push_back({"  " + cache.name,
                         shape + (policy == result.config.end() ? "" : ", " + policy->shown)});
    }
    add_prefetch_rows(result, facts);
    facts.push_back(
        {config.paging ? "Disk" : "Memory",
         fmt::format("reads {} ({} bytes), writes {} ({} bytes)", result.count("memory.reads"),
                     result.count("memory.bytes_read"), result.count("memory.writes"),
                     result.count("memory.bytes_written"))});
    std::string text = headline(result, config) + "\n" + aligned(facts, "ll");
    if (!config.paging) {
        text += table_of(result, config,
                         {"Level", "accesses", "hits", "misses", "evictions", "write-backs"},
                         {"accesses", "hits", "misses", "evictions", "writebacks"});
        text += table_of(
            result, config, {"By kind", "fetches", "missed", "reads", "missed", "writes", "missed"},
            {"fetches", "fetch_misses", "reads", "read_misses", "writes", "write_misses"});
    }
    if (!config.caches.empty() && config.caches[0].classify) {
        text += table_of(result, config, {"Misses", "compulsory", "capacity", "conflict"},
                         {"compulsory_misses", "capacity_misses", "conflict_misses"});
    }
    return text;
}

std::string draw_contents(const CountingCache& cache, bool decimal) {
    const Geometry& geometry = cache.config().geometry;
    std::string text =
        fmt::format("Contents of {}: tags by way; D is dirty\n", cache.config().name);
    for (SetIndex set = 0; set < geometry.sets; ++set) {
        std::string line;
        bool any = false;
        for (Way way = 0; way < geometry.ways; ++way) {
            const Place place = cache.tags().at(set, way);
            any |= place.hit();
            line += fmt::format(" {:>8} {}",
                                place.hit() ? tag_text(geometry, place.block, decimal) : "-",
                                cache.is_dirty(place) ? 'D' : ' ');
        }
        if (any) {
            text +=
                fmt::format("Set {:>5}:{}\n", set, line.substr(0, line.find_last_not_of(' ') + 1));
        }
    }
    return text;
}

} // namespace strata
