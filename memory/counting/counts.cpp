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
                       "look-ups of every kind, except the cache's own prefetches",
                       parts_of(statistics, accesses));
    statistics.add_count(name + "hits", "accesses", "look-ups that found their data",
                         [&] { return accesses.total() - misses.total(); });
    statistics.add_sum(name + "misses", "accesses", "look-ups that missed",
                       parts_of(statistics, misses));
    statistics.add_ratio(name + "hit_rate", "ratio", "hits over accesses", [&] {
        return Ratio::of(accesses.total() - misses.total(), accesses.total());
    });
    statistics.add_ratio(name + "miss_rate", "ratio", "misses over accesses",
                         [&] { return Ratio::of(misses.total(), accesses.total()); });
    statistics.add_sum(name + "fetches", "accesses", "look-ups for instructions",
                       {&accesses[fetch]});
    statistics.add_sum(name + "fetch_misses", "accesses", "instruction fetches that missed",
                       {&misses[fetch]});
    statistics.add_sum(name + "reads", "accesses", "look-ups that read data",
                       {&accesses[read], &accesses[misc]});
    statistics.add_sum(name + "read_misses", "accesses", "data reads that missed",
                       {&misses[read], &misses[misc]});
    statistics.add_ratio(
        name + "read_miss_rate", "ratio", "the miss rate of reads and fetches alone", [&] {
            return Ratio::of(misses.total() - misses[write], accesses.total() - accesses[write]);
        });
    statistics.add_sum(name + "writes", "accesses", "writes, and write-backs from above",
                       {&accesses[write]});
    statistics.add_sum(name + "write_misses", "accesses", "writes and write-backs that missed",
                       {&misses[write]});
    if (config.has_sub_blocks()) {
        statistics.add_sum(name + "line_misses", "accesses",
                           "misses that found no matching tag, unlike sub-block misses",
                           parts_of(statistics, demand.line_misses.all));
    }
    constexpr std::array meanings{
        "misses on data that was never accessed before",
        "misses, other than compulsory ones, that a fully associative cache would also have",
        "misses that a fully associative cache would avoid"};
    for (std::size_t each = 0; config.classify && each < meanings.size(); ++each) {
        statistics.add_sum(name + std::string(miss_class_names[each]) + "_misses", "accesses",
                           meanings[each], parts_of(statistics, demand.misses.by_class[each]));
    }
    statistics.add(name + "evictions", "lines", "lines replaced", evictions);
    statistics.add(name + "writebacks", "lines", "dirty lines written back to the level below",
                   writebacks);
    statistics.add(name + "back_invalidations", "lines",
                   "lines invalidated because an inclusive level below evicted them",
                   back_invalidations);
    statistics.add(name + "straddles", "accesses", "extra look-ups for references that span lines",
                   straddles);
    statistics.add(name + "bytes_read", "bytes", "traffic from the level below", bytes_read);
    statistics.add(name + "bytes_written", "bytes", "traffic to the level below", bytes_written);
    statistics.add(name + "miss_penalty", "cycles",
                   "total time that references waited for the levels below", penalty);
    statistics.add_ratio(name + "average_access_time", "cycles",
                         "AMAT at this level: its latency, plus miss_penalty over accesses",
                         [&, latency = config.latency] {
                             Ratio time = Ratio::of(penalty, accesses.total());
                             time.offset = latency;
                             return time;
                         });
    if (config.prefetcher) {
        report_prefetches(statistics, config.name, prefetches, useful_prefetches, uncovered);
    }
}

} // namespace strata
