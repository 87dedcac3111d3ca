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
            tracks_pc_ |= below->needs_pc();
        }
        return below;
    };
    first_for_fetches_ = build(config.instruction_path);
    first_for_data_ = build(config.data_path);
    if (StagedPass::suits(first_for_fetches_, first_for_data_)) {
        staged_.activate(first_for_fetches_, first_for_data_);
    }
    for (const ReferenceKind kind :
         {ReferenceKind::read, ReferenceKind::write, ReferenceKind::fetch}) {
        const bool fetch = kind == ReferenceKind::fetch;
        CountingCache* first = fetch ? first_for_fetches_ : first_for_data_;
        if (first != nullptr && first->mru_blocks(kind) != nullptr &&
            (!fetch || config.rules.fetches)) {
            const Geometry& geometry = first->config().geometry;
            mru_tests_[static_cast<std::size_t>(kind)] = {
                first->mru_blocks(kind),
                geometry.sets - 1,
                geometry.line_bytes() - 1,
                geometry.line_bytes(),
                geometry.line_bits,
                staged_.is_active() ? geometry.line_bytes() : 0,
                std::uint64_t{1} << tally_bits * static_cast<unsigned>(kind),
                &first->counts().demand.accesses[kind]};
        }
    }
}

void CountingHierarchy::feed(Records records) {
    if (tracks_pc_) {
        for (std::size_t i = 0; i < records.references.size(); ++i) {
            const Reference& reference = records.references[i];
            if (!records.origins.empty() || reference.kind == ReferenceKind::fetch) {
                context_.pc = records.origins.empty() ? reference.address : records.origins[i];
            }
            route(reference);
        }
        return;
    }
    // For a large first level, the sets of the next group are preloaded while this group runs.
    constexpr std::size_t group = 16;
    const bool large = staged_.is_active() && staged_.starts_large();
    while (!records.empty()) {
        const Records now = records.take(large ? group : tally_mask);
        for (const Reference& next : Records(records).take(large ? group : 0).references) {
            staged_.preload_set(next.address);
        }
        feed_without_pc(now.references);
    }
    settle();
}

/// Most references hit the MRU line of their set. The test for that is the same code for every
/// kind, so the mix of fetches, reads and writes costs the host no branch mispredictions. It also
/// stores nothing, since the three kinds are counted in the fields of one word.
void CountingHierarchy::feed_without_pc(std::span<const Reference> references) {
    std::uint64_t tallies = 0;
    for (const Reference& reference : references) {
        const MruTest& test = mru_tests_[static_cast<std::size_t>(reference.kind)];
        const std::uint64_t block = reference.address >> test.line_bits;
        const bool within_line =
            (reference.address & test.offset_mask) + reference.size <= test.line;
        if (within_line && test.mru_blocks[block & test.set_mask] == Block{block}) [[likely]] {
            tallies += test.tally;
        } else if (within_line && reference.size < test.staged_below) {
            staged_.access_within_line(reference.kind, reference.address);
        } else {
            route(reference);
        }
    }
    for (unsigned kind = 0; tallies != 0; ++kind, tallies >>= tally_bits) {
        if (mru_tests_[kind].accesses != nullptr) {
            *mru_tests_[kind].accesses += tallies & tally_mask;
        }
    }
}

void CountingHierarchy::settle() {
    entry_penalty_ += staged_.is_active() ? staged_.settle() : 0;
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
    } else if (staged_.is_active()) {
        staged_.access(kind, reference.address, std::max(size, 1U));
    } else if (rules.whole_references) [[unlikely]] {
        entry_penalty_ += first->access_whole(kind, reference.address, size);
    } else {
        entry_penalty_ +=
            first->access(kind, reference.address, size, CountingCache::Purpose::demand).penalty;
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

/// Instruction caches are written back too, since an exclusive level can hand them a dirty line.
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

/// Returns the number of accesses that the trace made, and the cycles that they took. A cache that
/// is the first level for one side and a lower level for the other tells the two apart by the kind
/// of access.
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
        statistics.add_count("paging.faults", "accesses",
                             "page faults: accesses to a page that had no frame",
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
    statistics.add_sum("memory.traffic", "transfers", "reads and writes that reached memory",
                       {&memory.reads, &memory.writes});
    statistics.add("memory.bytes_read", "bytes", "bytes read from memory", memory.bytes_read);
    statistics.add("memory.bytes_written", "bytes", "bytes written to memory",
                   memory.bytes_written);
    statistics.add_count("counting.accesses", "accesses", "accesses that the trace made",
                         [this] { return accesses_and_time().first; });
    statistics.add_count(
        "counting.total_time", "cycles",
        "total access time: the latencies of all the levels that accesses waited for",
        [this] { return accesses_and_time().second; });
    statistics.add_ratio("counting.average_access_time", "cycles",
                         "AMAT (average memory access time): total time over accesses", [this] {
                             const auto [accesses, time] = accesses_and_time();
                             return Ratio::of(time, accesses);
                         });
}

} // namespace strata
