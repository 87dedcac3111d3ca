#include <strata/memory/prefetchers/prefetcher.hpp>

namespace strata {

PrefetchReach PrefetchReach::read(Parameters& parameters, const std::string& section) {
    return {parameters.count(section + ".prefetch_distance", 1, {1, 65536},
                             "steps ahead at which prefetching starts"),
            parameters.count(section + ".prefetch_degree", 1, {1, 64},
                             "next_line, stride and stream: steps fetched from there on")};
}

void report_prefetches(Statistics& statistics, const std::string& cache, Counter& prefetches,
                       Counter& useful, Counter& uncovered) {
    statistics.add(cache + ".prefetches", "lines", "prefetches that fetched something", prefetches);
    statistics.add(cache + ".useful_prefetches", "lines", "those that were then asked for", useful);
    statistics.add_unnamed(uncovered);
    // What a warm-up prefetched may be used after it, so the first ratio is capped.
    statistics.add(cache + ".prefetch_accuracy", "ratio", "useful prefetches over all",
                   [&] { return std::min(1.0, ratio(useful, prefetches)); });
    statistics.add(cache + ".prefetch_coverage", "ratio",
                   "useful prefetches over those and the fetches left to demand",
                   [&] { return ratio(useful, useful + uncovered); });
}

} // namespace strata
