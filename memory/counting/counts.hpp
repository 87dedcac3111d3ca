/// The counters of a counting cache, and the statistics that follow from them.
#pragma once

#include <strata/kernel/statistics.hpp>
#include <strata/memory/cache/cache_config.hpp>

namespace strata {

enum class MissClass : std::uint8_t { compulsory, capacity, conflict };
inline constexpr std::array<std::string_view, 3> miss_class_names{"compulsory", "capacity",
                                                                  "conflict"};

/// One count for each of read, write, fetch and misc.
struct ByKind {
    std::array<Counter, 4> counts{};

    Counter& operator[](ReferenceKind kind) { return counts[static_cast<std::size_t>(kind)]; }
    Counter operator[](ReferenceKind kind) const { return counts[static_cast<std::size_t>(kind)]; }
    Counter total() const { return counts[0] + counts[1] + counts[2] + counts[3]; }
};

struct MissCounts {
    ByKind all;
    std::array<ByKind, miss_class_names.size()> by_class;
};

struct AccessCounts {
    ByKind accesses;
    MissCounts misses;
    MissCounts line_misses; ///< misses that found no tag; counted only with sub-blocks
};

struct CacheCounts {
    AccessCounts demand;
    AccessCounts prefetch;
    Counter straddles = 0;
    Counter bytes_read = 0; ///< from the level below
    Counter bytes_written = 0;
    Counter evictions = 0;
    Counter writebacks = 0;
    Counter back_invalidations = 0;
    Counter penalty = 0; ///< cycles that references of the trace waited below this level
    Counter prefetches = 0;
    Counter useful_prefetches = 0;
    Counter uncovered = 0;

    void report_to(Statistics& statistics, const CacheConfig& config);
};

/// The traffic that reached main memory.
struct MemoryCounts {
    Counter reads = 0;
    Counter writes = 0;
    Counter bytes_read = 0;
    Counter bytes_written = 0;
};

} // namespace strata
