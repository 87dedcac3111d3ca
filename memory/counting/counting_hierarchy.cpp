#include <strata/memory/counting/counting_hierarchy.hpp>

namespace strata {

CountingHierarchy::CountingHierarchy(const CountingConfig& config, AccessObserver* observer)
    : context_{.rules = config.rules,
               .memory_latency = config.memory_latency,
               .observer = observer},
      paging_(config.paging), caches_(config.caches.size()) {
    const auto build = [&](const std::vector<std::size_t>& path) {
        CountingCache* below = nullptr;
        for (auto index = path.rbegin(); index != path.rend(); ++index) {
            if (!caches_[*index]) {
                caches_[*index] =
                    std::make_unique<CountingCache>(config.caches[*index], below, context_);
            }
            below = caches_[*index].get();
            tracks_instructions_ |= below->wants_instructions();
        }
        return below;
    };
    first_for_fetches_ = build(config.instruction_path);
    first_for_data_ = build(config.data_path);
    if (StagedPass::suits(first_for_fetches_, first_for_data_)) {
        staged_.emplace(first_for_fetches_, first_for_data_, context_);
    }
    for (const ReferenceKind kind :
         {ReferenceKind::read, ReferenceKind::write, ReferenceKind::fetch}) {
        const bool fetch = kind == ReferenceKind::fetch;
        CountingCache* first = fetch ? first_for_fetches_ : first_for_data_;
        if (first != nullptr && first->repeatable(kind) != nullptr &&
            (!fetch || config.rules.fetches)) {
            const Geometry& geometry = first->config().geometry;
            entrances_[static_cast<std::size_t>(kind)] = {
                first->repeatable(kind),
                geometry.sets - 1,
                geometry.line_bytes() - 1,
                geometry.line_bytes(),
                geometry.line_bits,
                staged_ ? geometry.line_bytes() : 0,
                std::uint64_t{1} << tally_bits * static_cast<unsigned>(kind),
                &first->counts().demand.accesses[kind]};
        }
    }
}

void CountingHierarchy::feed(Records records) {
    if (tracks_instructions_) {
        for (std::size_t i = 0; i < records.references.size(); ++i) {
            const Reference& reference = records.references[i];
            if (!records.origins.empty() || reference.kind == ReferenceKind::fetch) {
                context_.instruction =
                    records.origins.empty() ? reference.address : records.origins[i];
            }
            route(reference);
        }
        return;
    }
    constexpr std::size_t group = 16;
    const bool large = staged_ && staged_->starts_large();
    while (!records.empty()) {
        const Records now = records.take(large ? group : tally_mask);
        for (const Reference& next : Records(records).take(large ? group : 0).references) {
            staged_->expect(next.address);
        }
        feed_plainly(now.references);
    }
    settle();
}

/// Most references repeat the latest line of their set. The test for that is the same code for
/// every kind, so the mix of fetches, reads and writes costs the host no mispredictions; and it
/// stores nothing, since the three kinds are tallied in the fields of one word.
void CountingHierarchy::feed_plainly(std::span<const Reference> references) {
    std::uint64_t tallies = 0;
    for (const Reference& reference : references) {
        const Entrance& entrance = entrances_[static_cast<std::size_t>(reference.kind)];
        const std::uint64_t block = reference.address >> entrance.line_bits;
        const bool within_line =
            (reference.address & entrance.offset_mask) + reference.size <= entrance.line;
        if (within_line && entrance.repeatable[block & entrance.set_mask] == Block{block})
            [[likely]] {
            tallies += entrance.tally;
        } else if (within_line && reference.size < entrance.staged_below) {
            staged_->access_within_line(reference.kind, reference.address);
        } else {
            route(reference);
        }
    }
    for (unsigned kind = 0; tallies != 0; ++kind, tallies >>= tally_bits) {
        if (entrances_[kind].accesses != nullptr) {
            *entrances_[kind].accesses += tallies & tally_mask;
        }
    }
}

void CountingHierarchy::settle() {
    entry_penalty_ += staged_ ? staged_->settle() : 0;
}

inline void CountingHierarchy::access(ReferenceKind kind, const Reference& reference) {
    const CountingRules& rules = context_.rules;
    const bool fetch = kind == ReferenceKind::fetch;
    if (fetch && !rules.fetches) {
        return;
    }
    CountingCache* first = fetch ? first_for_fetches_ : first_for_data_;
    const std::uint32_t size = rules.sizes ? reference.size : 0;
    if (first == nullptr) [[unlikely]] {
        ++uncached_;
        context_.use_memory(kind, std::max(size, 1U));
    } else if (staged_) {
        staged_->access(kind, reference.address, std::max(size, 1U));
    } else if (rules.whole_references) [[unlikely]] {
        entry_penalty_ += first->access_whole(kind, reference.address, size);
    } else {
        entry_penalty_ +=
            first->access(kind, reference.address, size, CountingCache::Purpose::awaited).penalty;
    }
}

void CountingHierarchy::route(const Reference& reference) {
    if (reference.kind <= ReferenceKind::misc) [[likely]] {
        access(reference.kind, reference);
    } else if (reference.kind == ReferenceKind::modify) {
        access(ReferenceKind::read, reference);
        if (!context_.rules.modify_is_read) {
            access(ReferenceKind::write, reference);
        }
    } else {
        settle();
        const auto line = reference.size == 0 ? std::nullopt : std::optional(reference.address);
        reference.kind == ReferenceKind::copy_back ? copy_back(line) : invalidate(line);
    }
}

/// Of instruction caches too: an exclusive level can hand one a dirty line.
void CountingHierarchy::copy_back(std::optional<Address> address) {
    for (const auto& cache : caches_) {
        cache->copy_back(address);
    }
}

void CountingHierarchy::invalidate(std::optional<Address> address) {
    for (const auto& cache : caches_) {
        cache->invalidate(address);
    }
}

void CountingHierarchy::finish() {
    if (context_.rules.final_flush) {
        copy_back_all();
    }
}

/// The accesses that the trace made, and the time that they took. A cache that is first for one
/// side and lower for the other tells the two apart by kind.
std::pair<Counter, Counter> CountingHierarchy::accesses_and_time() const {
    Counter accesses = uncached_;
    Counter time = uncached_ * context_.memory_latency + entry_penalty_;
    for (const bool fetches : {true, false}) {
        if (const CountingCache* first = fetches ? first_for_fetches_ : first_for_data_) {
            const ByKind& counts = first->counts().demand.accesses;
            const Counter own = fetches ? counts[ReferenceKind::fetch]
                                        : counts.total() - counts[ReferenceKind::fetch];
            accesses += own;
            time += own * first->config().latency;
        }
    }
    return {accesses, time};
}

void CountingHierarchy::report_to(Statistics& statistics) {
    if (paging_) {
        CacheCounts& counts = caches_[0]->counts();
        statistics.add_count("paging.faults", "accesses", "accesses to a page that had no frame",
                             [&] { return counts.demand.misses.all.total(); });
        statistics.add_sum("paging.disk_writes", "pages", "dirty pages that were evicted",
                           {&counts.writebacks});
    }
    for (const auto& cache : caches_) {
        cache->counts().report_to(statistics, cache->config());
    }
    MemoryCounts& memory = context_.memory;
    statistics.add_unnamed(uncached_);
    statistics.add_unnamed(entry_penalty_);
    statistics.add("memory.reads", "transfers", "reads that reached memory", memory.reads);
    statistics.add("memory.writes", "transfers", "writes that reached memory", memory.writes);
    statistics.add_sum("memory.traffic", "transfers", "both together",
                       {&memory.reads, &memory.writes});
    statistics.add("memory.bytes_read", "bytes", "bytes read from memory", memory.bytes_read);
    statistics.add("memory.bytes_written", "bytes", "bytes written to it", memory.bytes_written);
    statistics.add_count("counting.accesses", "accesses", "accesses that the trace made",
                         [this] { return accesses_and_time().first; });
    statistics.add_count("counting.total_time", "cycles",
                         "the latencies of all the levels that those waited for",
                         [this] { return accesses_and_time().second; });
    statistics.add("counting.average_access_time", "cycles", "that time for each access", [this] {
        const auto [accesses, time] = accesses_and_time();
        return ratio(time, accesses);
    });
}

} // namespace strata
