/// The settings of the timed hierarchy.
#pragma once

#include <strata/memory/cache.hpp>
#include <strata/memory/dram.hpp>
#include <strata/memory/translation/walker.hpp>

namespace strata {

struct TranslationConfig {
    PageTableConfig table;
    CacheConfig instruction_tlb;
    CacheConfig data_tlb;
    CacheConfig second_tlb;
    WalkerConfig walker;
};

struct HierarchyConfig {
    std::vector<CacheConfig> caches;
    /// Indices into `caches`, from the core outward. Once the two meet, they go on together.
    std::vector<std::size_t> instruction_path;
    std::vector<std::size_t> data_path;
    std::optional<TranslationConfig> translation;
    std::optional<DramConfig> dram; ///< if there is none, memory has a fixed latency
    std::uint32_t fixed_latency = 0;

    /// Reads only the keys of the parts that the machine has.
    static HierarchyConfig read(Parameters& parameters, std::uint64_t seed);
};

} // namespace strata
