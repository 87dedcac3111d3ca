#include <strata/memory/dram/fixed_delay.hpp>
#include <strata/memory/hierarchy/shared_levels.hpp>

namespace strata {

SharedLevels::SharedLevels(const HierarchyConfig& config, std::size_t cores, TickQueue& events)
    : caches_(config.caches.size()),
      table_(config.translation ? std::make_unique<PageTable>(config.translation->table) : nullptr),
      demand_fetches_(config.caches.size(), std::vector<Counter>(cores)) {
    const auto memory_id = static_cast<LevelId>(config.caches.size());
    if (config.dram) {
        memory_ = std::make_unique<Dram>(memory_id, *config.dram, events);
        dram_ = static_cast<Dram*>(memory_.get());
    } else {
        memory_ = std::make_unique<FixedDelay>(memory_id, Tick{config.fixed_latency}, events);
    }
    for (const std::vector<std::size_t>& path : {config.instruction_path, config.data_path}) {
        const bool victims =
            path.size() > 1 && config.caches[path[path.size() - 2]].victim_entries > 0;
        const std::size_t count = victims ? 2 : 1;
        Cache* below = nullptr;
        for (std::size_t step = 1; step <= count && count < path.size(); ++step) {
            const std::size_t index = path[path.size() - step];
            if (caches_[index] == nullptr) {
                CacheConfig cache = config.caches[index];
                cache.queue = static_cast<std::uint32_t>(
                    std::min<std::size_t>(cache.queue * cores, unlimited));
                owned_.push_back(std::make_unique<Cache>(static_cast<LevelId>(index), cache,
                                                         below != nullptr ? *below : *memory_,
                                                         events));
                caches_[index] = owned_.back().get();
                if (below != nullptr) {
                    below->add_above(*caches_[index]);
                }
            }
            below = caches_[index];
        }
    }
}

void SharedLevels::report_to(Statistics& statistics) {
    for (Cache* cache : caches_) {
        if (cache != nullptr) {
            cache->report_to(statistics, true);
        }
    }
    report_memory_to(statistics);
}

void SharedLevels::report_memory_to(Statistics& statistics) {
    if (dram_ != nullptr) {
        dram_->report_to(statistics);
    }
}

void SharedLevels::report_share_to(Statistics& statistics, std::uint8_t core) {
    for (Cache* cache : caches_) {
        if (cache != nullptr) {
            std::vector<Counter>& counts = demand_fetches_[cache->id()];
            cache->listen([&counts](const Request& request) { ++counts[request.core]; });
            statistics.add(cache->name() + ".demand_fetches", "lines",
                           "lines requested from the level below, not counting prefetches",
                           counts[core]);
        }
    }
}

} // namespace strata
