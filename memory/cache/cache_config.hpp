/// The settings of one cache, timed or only counted.
#pragma once

#include <strata/memory/prefetchers/prefetcher.hpp>
#include <strata/memory/replacement/lru.hpp>

namespace strata {

/// Towards all the caches above it.
enum class Inclusion : std::uint8_t { neither, inclusive, exclusive };

/// Whether a write miss takes a line.
enum class Allocation : std::uint8_t { always, refused, if_whole };

enum class Timing : std::uint8_t { cycles, counts_only };

inline constexpr Range any_latency{0, 100000};

struct CacheConfig {
    static constexpr std::uint32_t most_sub_blocks = 32;

    std::string name;
    Geometry geometry;
    std::uint32_t latency = 1; ///< to answer a hit, or to pass a miss down

    // Of a timed cache alone.
    std::uint32_t fill_latency = 0; ///< from the data's arrival until it is in place
    std::uint32_t miss_status = 8;
    std::uint32_t ports = 1;
    std::uint32_t queue = unlimited;
    bool reads_share_lookups = false;
    bool perfect = false;   ///< every access is a hit
    unsigned page_bits = 0; ///< no prefetch leaves such a page; 0 if addresses are not translated

    // Of a counted one alone.
    std::uint32_t sub_blocks = 1;
    bool write_through = false;
    Allocation allocation = Allocation::always;
    bool classify = false; ///< split misses into compulsory, capacity and conflict

    Inclusion inclusion = Inclusion::neither;
    std::uint32_t victim_entries = 0;
    bool write_hits_refresh = true; ///< whether the replacement policy hears of them
    MakeReplacement replacement = make_lru;
    MakePrefetcher prefetcher;

    bool has_sub_blocks() const { return sub_blocks > 1; }
    PrefetchShape prefetch_shape() const { return {geometry, geometry.line_bytes() / sub_blocks}; }
};

/// Those that a configuration can choose from. Plug-ins add to them.
struct CachePolicies {
    std::vector<ReplacementPolicy> replacement = replacement_policies();
    std::vector<PrefetcherPolicy> prefetchers = prefetcher_policies();
};

CacheConfig read_cache(Parameters& parameters, const std::string& name,
                       const CachePolicies& policies, Timing timing);

/// The keys that a TLB shares with a timed cache.
void read_miss_handling(Parameters& parameters, CacheConfig& cache);

} // namespace strata
