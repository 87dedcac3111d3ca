#include <strata/memory/counting/counts.hpp>

namespace strata {
namespace {

std::vector<const Counter*> parts_of(Statistics& statistics, ByKind& counts) {
    std::vector<const Counter*> parts;
    for (Counter& counter : counts.counts) {
        statistics.add_unnamed(counter);
        parts.push_back(&counter);
    }
    return parts;
}

} // namespace

void CacheCounts::report_to(Statistics& statistics, const CacheConfig& config) {
    using enum ReferenceKind;
    const std::string name = config.name + ".";
    ByKind& accesses = demand.accesses;
    ByKind& misses = demand.misses.all;
    statistics.add_sum(name + "accesses", "accesses",
                       "look-ups of every kind but its own prefetches",
                       parts_of(statistics, accesses));
    statistics.add_count(name + "hits", "accesses", "look-ups that found their data",
                         [&] { return accesses.total() - misses.total(); });
    statistics.add_sum(name + "misses", "accesses", "look-ups that did not",
                       parts_of(statistics, misses));
    statistics.add(name + "hit_rate", "ratio", "hits over accesses",
                   [&] { return ratio(accesses.total() - misses.total(), accesses.total()); });
    statistics.add(name + "miss_rate", "ratio", "misses over accesses",
                   [&] { return ratio(misses.total(), accesses.total()); });
    statistics.add_sum(name + "fetches", "accesses", "look-ups for instructions",
                       {&accesses[fetch]});
    statistics.add_sum(name + "fetch_misses", "accesses", "those that missed", {&misses[fetch]});
    statistics.add_sum(name + "reads", "accesses", "look-ups that read data",
                       {&accesses[read], &accesses[misc]});
    statistics.add_sum(name + "read_misses", "accesses", "those that missed",
                       {&misses[read], &misses[misc]});
    statistics.add(
        name + "read_miss_rate", "ratio", "the miss rate of reads and fetches alone",
        [&] { return ratio(misses.total() - misses[write], accesses.total() - accesses[write]); });
    statistics.add_sum(name + "writes", "accesses", "writes, and write-backs from above",
                       {&accesses[write]});
    statistics.add_sum(name + "write_misses", "accesses", "those that missed", {&misses[write]});
    if (config.has_sub_blocks()) {
        statistics.add_sum(name + "line_misses", "accesses", "misses that found not even the tag",
                           parts_of(statistics, demand.line_misses.all));
    }
    constexpr std::array meanings{"misses on what was never touched before",
                                  "other misses that full associativity would have too",
                                  "misses that full associativity would avoid"};
    for (std::size_t each = 0; config.classify && each < meanings.size(); ++each) {
        statistics.add_sum(name + std::string(miss_class_names[each]) + "_misses", "accesses",
                           meanings[each], parts_of(statistics, demand.misses.by_class[each]));
    }
    statistics.add(name + "evictions", "lines", "lines replaced", evictions);
    statistics.add(name + "writebacks", "lines", "dirty lines sent down", writebacks);
    statistics.add(name + "back_invalidations", "lines", "lines lost to an inclusive level below",
                   back_invalidations);
    statistics.add(name + "straddles", "accesses", "extra look-ups for references that span lines",
                   straddles);
    statistics.add(name + "bytes_read", "bytes", "traffic from the level below", bytes_read);
    statistics.add(name + "bytes_written", "bytes", "traffic to the level below", bytes_written);
    statistics.add(name + "miss_penalty", "cycles", "time that references waited below this level",
                   penalty);
    statistics.add(
        name + "average_access_time", "cycles", "its latency, plus that time for each access",
        [&, latency = config.latency] { return latency + ratio(penalty, accesses.total()); });
    if (config.prefetcher) {
        report_prefetches(statistics, config.name, prefetches, useful_prefetches, uncovered);
    }
}

} // namespace strata
