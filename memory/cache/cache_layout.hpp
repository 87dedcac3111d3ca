/// Which caches there are, and how they lie below one another.
#pragma once

#include <strata/memory/cache/cache_config.hpp>

namespace strata {

/// A victim cache is a level like any other: small, fully associative and exclusive.
struct CacheLayout {
    std::vector<CacheConfig> caches;
    /// These are indices into `caches`, from the core outward. Once the two paths share a cache,
    /// they share all the caches below it.
    std::vector<std::size_t> instruction_path;
    std::vector<std::size_t> data_path;

    static CacheLayout read(Parameters& parameters, const CachePolicies& policies, Timing timing);
};

/// Reads the latency of a main memory that always takes the same time.
std::uint32_t read_memory_latency(Parameters& parameters);

} // namespace strata
