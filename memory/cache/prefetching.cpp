#include <strata/memory/prefetchers/prefetcher.hpp>

namespace strata {

PrefetchReach PrefetchReach::read(Parameters& parameters, const std::string& section) {
    return {parameters.count(
                section + ".prefetch_distance", 1, {1, 65536},
                "prefetch distance: how many lines or strides ahead the first prefetch is"),
            parameters.count(section + ".prefetch_degree", 1, {1, 64},
                             "next_line, stride and stream: prefetch degree, the prefetches issued "
                             "for each trigger")};
}

void report_prefetches(Statistics& statistics, const std::string& cache, Counter& prefetches,
                       Counter& useful, Counter& uncovered) {
    statistics.add(cache + ".prefetches", "lines", "prefetches sent to the level below",
                   prefetches);
    statistics.add(cache + ".useful_prefetches", "lines",
                   "prefetched lines that a demand access used", useful);
    statistics.add_unnamed(uncovered);
    // A sampled window may use more prefetched lines than it fetches, so the accuracy's numerator
    // is capped.
    statistics.add_ratio(cache + ".prefetch_accuracy", "ratio",
                         "useful prefetches over all prefetches",
                         [&] { return Ratio::of(std::min(useful, prefetches), prefetches); });
    statistics.add_ratio(cache + ".prefetch_coverage", "ratio",
                         "useful prefetches over the sum of useful prefetches and demand fetches",
                         [&] { return Ratio::of(useful, useful + uncovered); });
}

} // namespace strata
