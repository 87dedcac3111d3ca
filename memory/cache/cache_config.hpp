/// The settings of one cache, timed or only counted.
#pragma once

#include <strata/memory/prefetchers/prefetcher.hpp>
#include <strata/memory/replacement/lru.hpp>

namespace strata {

/// A cache's inclusion policy, towards all the caches above it.
enum class Inclusion : std::uint8_t { neither, inclusive, exclusive };

/// Whether a write miss allocates a line: always, never, or only if it needs no fetch.
enum class Allocation : std::uint8_t { always, refused, if_whole };

enum class Timing : std::uint8_t { cycles, counts_only };

inline constexpr Range any_latency{0, 100000};

struct CacheConfig {
    static constexpr std::uint32_t most_sub_blocks = 32;

    std::string name;
    Geometry geometry;
    std::uint32_t latency = 1; ///< cycles to answer a hit, or to pass a miss down

    // Only a timed cache uses these settings.
    std::uint32_t fill_latency = 0; ///< cycles from the data's arrival until the line is filled
    std::uint32_t miss_status = 8;  ///< the number of MSHRs (miss-status holding registers)
    std::uint32_t ports = 1;
    std::uint32_t queue = unlimited;
    bool reads_share_lookups = false;
    bool perfect = false;   ///< every access is a hit
    unsigned page_bits = 0; ///< no prefetch crosses a page; 0 if addresses are not translated

    // Only a counting cache uses these settings.
    std::uint32_t sub_blocks = 1;
    bool write_through = false;
    Allocation allocation = Allocation::always;
    bool classify = false; ///< split misses into compulsory, capacity and conflict

    Inclusion inclusion = Inclusion::neither;
    std::uint32_t victim_entries = 0;
    bool write_hits_refresh = true; ///< whether a write hit updates the replacement state
    MakeReplacement replacement = make_lru;
    MakePrefetcher prefetcher;

    /// The usual name for `miss_status`.
    std::uint32_t mshrs() const { return miss_status; }

    bool has_sub_blocks() const { return sub_blocks > 1; }
    PrefetchShape prefetch_shape() const { return {geometry, geometry.line_bytes() / sub_blocks}; }
};

/// The policies that a configuration can choose from. Plug-ins add to them.
struct CachePolicies {
    std::vector<ReplacementPolicy> replacement = replacement_policies();
    std::vector<PrefetcherPolicy> prefetchers = prefetcher_policies();
};

CacheConfig read_cache(Parameters& parameters, const std::string& name,
                       const CachePolicies& policies, Timing timing);

/// Reads the keys that a TLB shares with a timed cache: fill latency, MSHRs and ports.
void read_miss_handling(Parameters& parameters, CacheConfig& cache);

} // namespace strata
