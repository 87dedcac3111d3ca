/// The account of a counted hierarchy, and what its caches hold.
#pragma once

#include <strata/experiments/results/result.hpp>
#include <strata/memory/counting/counting_cache.hpp>

namespace strata {

/// Leads with the hit rate, or with the page faults.
std::string summarize_counts(const Result& result, const CountingConfig& config,
                             const std::string& machine);

/// "32K, 8 ways of 64-byte lines"
std::string describe_shape(const Geometry& geometry);

/// A block's tag, in hexadecimal unless `decimal`.
std::string tag_text(const Geometry& geometry, Block block, bool decimal);

/// Each set that holds anything, in the order of its ways.
std::string draw_contents(const CountingCache& cache, bool decimal);
ResultTable contents_table(const CountingCache& cache);

} // namespace strata
