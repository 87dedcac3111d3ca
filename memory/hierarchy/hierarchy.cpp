#include <strata/memory/hierarchy/hierarchy.hpp>

namespace strata {

template <class Part, class... Arguments>
Part& Hierarchy::add(Arguments&&... arguments) {
    parts_.push_back(std::make_unique<Part>(std::forward<Arguments>(arguments)...));
    return static_cast<Part&>(*parts_.back());
}

Hierarchy::Hierarchy(const HierarchyConfig& config, TickQueue& events, Statistics& statistics)
    : own_(std::make_unique<SharedLevels>(config, 1, events)), shared_(*own_),
      paged_(config.paging.has_value()) {
    build_caches(config, events, statistics);
    shared_.report_memory_to(statistics);
    build_ports(config, events, statistics);
}

Hierarchy::Hierarchy(const HierarchyConfig& config, SharedLevels& shared, std::uint8_t core,
                     TickQueue& events, Statistics& statistics)
    : shared_(shared), core_(core), paged_(config.paging.has_value()) {
    build_caches(config, events, statistics);
    shared_.report_share_to(statistics, core);
    build_ports(config, events, statistics);
}

void Hierarchy::build_caches(const HierarchyConfig& config, TickQueue& events,
                             Statistics& statistics) {
    caches_ = shared_.caches();
    for (const std::vector<std::size_t>& path : {config.instruction_path, config.data_path}) {
        Level* below = &shared_.memory();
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
    }
    for (std::size_t i = 0; i < caches_.size(); ++i) {
        if (own_ || shared_.caches()[i] == nullptr) {
            caches_[i]->report_to(statistics, true);
        }
        level_names_.push_back(config.caches[i].name);
    }
    level_names_.emplace_back(config.dram ? "dram" : "memory");
    data_levels_.assign(config.data_path.begin(), config.data_path.end());
    data_levels_.push_back(shared_.memory().id());
}

void Hierarchy::build_ports(const HierarchyConfig& config, TickQueue& events,
                            Statistics& statistics) {
    const auto first_of = [this](const std::vector<std::size_t>& path) -> Level& {
        return path.empty() ? shared_.memory() : *caches_[path[0]];
    };
    Level& first_data = first_of(config.data_path);
    PageTable* const table = shared_.table();
    Cache* itlb = nullptr;
    Cache* dtlb = nullptr;
    if (const auto& translation = config.translation) {
        const LevelId unused = 0; // nothing asks where a translation came from
        auto& walker = add<Walker>(unused, translation->walker, *table, first_data, events);
        auto& stlb = add<Cache>(unused, translation->stlb, walker, events);
        itlb = &add<Cache>(unused, translation->itlb, stlb, events);
        dtlb = &add<Cache>(unused, translation->dtlb, stlb, events);
        tlbs_ = {itlb, dtlb, &stlb};
        for (Cache* tlb : tlbs_) {
            tlb->report_to(statistics, false);
        }
        walker.report_to(statistics);
    }
    instruction_port_ =
        std::make_unique<Port>(first_of(config.instruction_path), itlb, table, events);
    data_port_ = std::make_unique<Port>(first_data, dtlb, table, events);
    instruction_port_->identify(core_, core_);
    data_port_->identify(core_, core_);
}

void Hierarchy::end_warm_up() {
    for (Cache* cache : caches_) {
        cache->end_warm_up();
    }
}

void Hierarchy::listen(const MissListener& listener) {
    for (Cache* cache : caches_) {
        cache->listen(
            [listener, id = cache->id()](const Request& request) { listener(id, request.pc()); });
    }
}

void Hierarchy::discard_page(Address address) {
    PageTable& table = *shared_.table();
    const std::uint64_t bytes = std::uint64_t{1} << table.config().page_bits;
    for (Cache* tlb : tlbs_) {
        tlb->discard(address, bytes);
    }
    instruction_port_->forget(address);
    data_port_->forget(address);
    for (Cache* cache : caches_) {
        cache->discard(table.translate(address, core_), bytes);
    }
}

} // namespace strata
