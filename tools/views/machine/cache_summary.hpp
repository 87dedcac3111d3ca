/// The account of a counted hierarchy, and what its caches hold.
#pragma once

#include <strata/experiments/observers/cache_tables.hpp>
#include <strata/memory/counting/counting_cache.hpp>

namespace strata {

/// Leads with the hit rate, or with the page faults.
std::string summarize_counts(const Result& result, const CountingConfig& config,
                             const std::string& machine);

/// "32K, 8 ways of 64-byte lines"
std::string describe_shape(const Geometry& geometry);

/// Each set that holds anything, in the order of its ways.
std::string draw_contents(const CountingCache& cache, bool decimal);

} // namespace strata
