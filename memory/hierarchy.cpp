#include <strata/memory/fixed_delay.hpp>
#include <strata/memory/hierarchy.hpp>

namespace strata {

template <class Part, class... Arguments>
Part& Hierarchy::add(Arguments&&... arguments) {
    parts_.push_back(std::make_unique<Part>(std::forward<Arguments>(arguments)...));
    return static_cast<Part&>(*parts_.back());
}

Hierarchy::Hierarchy(const HierarchyConfig& config, TickQueue& events, Statistics& statistics) {
    const auto memory_id = static_cast<LevelId>(config.caches.size());
    Dram* dram = config.dram ? &add<Dram>(memory_id, *config.dram, events) : nullptr;
    Level& memory = dram != nullptr
                        ? static_cast<Level&>(*dram)
                        : add<FixedDelay>(memory_id, Tick{config.fixed_latency}, events);

    caches_.resize(config.caches.size());
    const auto build = [&](const std::vector<std::size_t>& path) -> Level& {
        Level* below = &memory;
        for (auto index = path.rbegin(); index != path.rend(); ++index) {
            if (caches_[*index] == nullptr) {
                caches_[*index] = &add<Cache>(static_cast<LevelId>(*index), config.caches[*index],
                                              *below, events);
                if (index != path.rbegin()) {
                    caches_[index[-1]]->add_above(*caches_[*index]);
                }
            }
            below = caches_[*index];
        }
        return *below;
    };
    Level& first_instruction = build(config.instruction_path);
    Level& first_data = build(config.data_path);

    for (std::size_t i = 0; i < caches_.size(); ++i) {
        caches_[i]->report_to(statistics, true);
        level_names_.push_back(config.caches[i].name);
    }
    level_names_.emplace_back(dram != nullptr ? "dram" : "memory");
    data_levels_.assign(config.data_path.begin(), config.data_path.end());
    data_levels_.push_back(memory_id);
    if (dram != nullptr) {
        dram->report_to(statistics);
    }

    Cache* instruction_tlb = nullptr;
    Cache* data_tlb = nullptr;
    if (const auto& translation = config.translation) {
        const LevelId unused = 0; // nothing asks where a translation came from
        table_ = std::make_unique<PageTable>(translation->table);
        auto& walker = add<Walker>(unused, translation->walker, *table_, first_data, events);
        auto& second_tlb = add<Cache>(unused, translation->second_tlb, walker, events);
        instruction_tlb = &add<Cache>(unused, translation->instruction_tlb, second_tlb, events);
        data_tlb = &add<Cache>(unused, translation->data_tlb, second_tlb, events);
        for (Cache* tlb : {instruction_tlb, data_tlb, &second_tlb}) {
            tlb->report_to(statistics, false);
        }
        walker.report_to(statistics);
    }
    instruction_port_ =
        std::make_unique<Port>(first_instruction, instruction_tlb, table_.get(), events);
    data_port_ = std::make_unique<Port>(first_data, data_tlb, table_.get(), events);
}

void Hierarchy::listen(const MissListener& listener) {
    for (Cache* cache : caches_) {
        cache->listen(
            [listener, id = cache->id()](Address instruction) { listener(id, instruction); });
    }
}

} // namespace strata
