/// The settings of the timed hierarchy.
#pragma once

#include <strata/memory/cache/cache_layout.hpp>
#include <strata/memory/dram/dram.hpp>
#include <strata/memory/translation/pager_config.hpp>
#include <strata/memory/translation/walker.hpp>

namespace strata {

struct TranslationConfig {
    PageTableConfig table;
    CacheConfig itlb;
    CacheConfig dtlb;
    CacheConfig stlb;
    WalkerConfig walker;
};

struct HierarchyConfig : CacheLayout {
    std::optional<TranslationConfig> translation;
    std::optional<PagerConfig> paging; ///< if there is none, memory has room for every page
    std::optional<DramConfig> dram;    ///< if there is none, memory has a fixed latency
    std::uint32_t fixed_latency = 0;

    /// Reads only the keys of the parts that the machine has.
    static HierarchyConfig read(Parameters& parameters, const CachePolicies& policies = {});
};

std::uint32_t read_core_mhz(Parameters& parameters);

} // namespace strata
