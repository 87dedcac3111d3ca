/// What all cores have in common: the last level of cache, main memory and the page frames.
#pragma once

#include <strata/memory/cache/cache.hpp>
#include <strata/memory/hierarchy/hierarchy_config.hpp>

namespace strata {

/// The last cache of a path is shared, with its victim cache, unless it is also the first.
class SharedLevels {
public:
    /// A shared cache's queue has its configured length for each of the `cores`.
    SharedLevels(const HierarchyConfig& config, std::size_t cores, TickQueue& events);

    void report_to(Statistics& statistics);
    void report_memory_to(Statistics& statistics);

    /// Starts to count, and reports, the lines that the shared caches fetch on demand for one core.
    void report_share_to(Statistics& statistics, std::uint8_t core);

    /// The shared caches, indexed by `LevelId`. The entry of a private cache is null.
    const std::vector<Cache*>& caches() const { return caches_; }
    Level& memory() { return *memory_; }
    /// The page table is null if addresses are not translated.
    PageTable* table() { return table_.get(); }

private:
    std::unique_ptr<Level> memory_;
    Dram* dram_ = nullptr;
    std::vector<std::unique_ptr<Cache>> owned_;
    std::vector<Cache*> caches_;
    std::unique_ptr<PageTable> table_;
    std::vector<std::vector<Counter>> demand_fetches_; // by `LevelId`, and then by core
};

} // namespace strata
