#include <strata/memory/counting/cache_family.hpp>

#include <algorithm>

namespace strata {
namespace {

constexpr std::uint64_t nothing = ~std::uint64_t{0};

bool fits_stacks(const CacheConfig& cache) {
    const auto* const maker = cache.replacement.target<decltype(&make_lru)>();
    return maker != nullptr && *maker == make_lru && cache.geometry.ways <= LruStacks::most_ways;
}

} // namespace

CacheFamily::Member::Member(const CountingConfig& given) : config(given), hierarchy(given) {
    hierarchy.report_to(statistics);
}

CountingCache& CacheFamily::Member::first(std::size_t side) const {
    return *hierarchy.caches()[(side == 0 ? config.data_path : config.instruction_path)[0]];
}

std::optional<CacheFamily::SharingKey> CacheFamily::sharing_key_of(const CountingConfig& config) {
    const CountingRules& rules = config.rules;
    if (config.data_path.empty() || (rules.fetches && config.instruction_path.empty())) {
        return std::nullopt;
    }
    const Member member(config);
    for (const auto& cache : member.hierarchy.caches()) {
        if (cache->needs_pc() || cache->config().inclusion == Inclusion::inclusive) {
            return std::nullopt;
        }
    }
    SharingKey sharing{.split = rules.fetches && &member.first(0) != &member.first(1),
                       .fetches = rules.fetches,
                       .sizes = rules.sizes,
                       .modify_is_read = rules.modify_is_read,
                       .final_flush = rules.final_flush,
                       .stacked = config.data_path.size() == 1 &&
                                  (!rules.fetches || config.instruction_path.size() == 1)};
    for (std::size_t side = 0; side < (sharing.split ? 2 : 1); ++side) {
        const CountingCache& first = member.first(side);
        sharing.line_bits[side] = first.config().geometry.line_bits;
        sharing.stacked &= fits_stacks(first.config());
        // With shorter lines, some block's entry in an MRU filter would look like an empty entry.
        if (first.mru_blocks(ReferenceKind::read) == nullptr || sharing.line_bits[side] < 2) {
            return std::nullopt;
        }
    }
    return sharing;
}

CacheFamily::CacheFamily(const SharingKey& sharing, const std::vector<CountingConfig>& configs)
    : sharing_(sharing) {
    std::map<SideAndSets, Geometry> widest;
    for (const CountingConfig& config : configs) {
        const Member& member = members_.emplace_back(config);
        for (std::size_t side = 0; sharing.stacked && side < sides(); ++side) {
            const Geometry& own = member.first(side).config().geometry;
            Geometry& shape = widest.try_emplace({side, own.sets}, own).first->second;
            shape.ways = std::max(shape.ways, own.ways);
        }
    }
    for (const auto& [key, shape] : widest) {
        stacks_.emplace(key, LruStacks(shape));
    }
    arrange();
}

/// Builds the chain of filters. No filter has more sets, on either side, than a member that is fed
/// from it or from a later filter.
void CacheFamily::arrange() {
    using Sets = std::array<std::uint32_t, 2>;
    std::map<Sets, std::vector<Member*>> by_sets;
    for (Member& member : members_) {
        by_sets[{member.first(0).config().geometry.sets,
                 sharing_.split ? member.first(1).config().geometry.sets : 1}]
            .push_back(&member);
    }
    std::set<SideAndSets> placed;
    for (auto group = by_sets.begin(); group != by_sets.end(); ++group) {
        Sets least = group->first;
        std::for_each(group, by_sets.end(),
                      [&](const auto& later) { least[1] = std::min(least[1], later.first[1]); });
        if (filters_.empty() || filters_.back().latest[0].size() != least[0] ||
            filters_.back().latest[1].size() != least[1]) {
            filters_.push_back({{std::vector(least[0], nothing), std::vector(least[1], nothing)}});
        }
        for (std::size_t side = 0; sharing_.stacked && side < sides(); ++side) {
            if (const SideAndSets key{side, group->first[side]}; placed.insert(key).second) {
                filters_.back().stacks.emplace_back(side, &stacks_.at(key));
            }
        }
        for (std::size_t i = 0; !sharing_.stacked && i < group->second.size(); ++i) {
            filters_.back().hierarchies.push_back(&group->second[i]->hierarchy);
        }
    }
}

void CacheFamily::feed(Records records) {
    std::span<Reference> references = cut_into_lines(records.references);
    for (MruFilter& filter : filters_) {
        references = apply_filter(filter, references);
        for (CountingHierarchy* hierarchy : filter.hierarchies) {
            hierarchy->feed({{}, references, {}});
        }
        for (const auto& [side, stacks] : filter.stacks) {
            for (const Reference& reference : references) {
                if (side_of(reference.kind) == side || reference.kind > ReferenceKind::misc) {
                    stacks->use(reference);
                }
            }
        }
    }
}

/// Splits accesses so that each lies inside one line, and counts them. Copy-backs and invalidations
/// pass unchanged.
std::span<Reference> CacheFamily::cut_into_lines(std::span<const Reference> references) {
    std::size_t count = 0;
    for (Reference reference : references) {
        if (reference.kind == ReferenceKind::modify) [[unlikely]] {
            add_pieces({reference.address, reference.size, ReferenceKind::read}, count);
            if (sharing_.modify_is_read) {
                continue;
            }
            reference.kind = ReferenceKind::write;
        }
        if (sharing_.fetches || reference.kind != ReferenceKind::fetch) {
            add_pieces(reference, count);
        }
    }
    return {pieces_.data(), count};
}

inline void CacheFamily::add_pieces(Reference reference, std::size_t& count) {
    const auto add = [&](const Reference& piece) {
        if (count == pieces_.size()) [[unlikely]] {
            pieces_.resize(count + Batch::capacity);
        }
        pieces_[count++] = piece;
    };
    if (reference.kind > ReferenceKind::misc) [[unlikely]] {
        add(reference);
        return;
    }
    const std::size_t side = side_of(reference.kind);
    const std::uint64_t line = std::uint64_t{1} << sharing_.line_bits[side];
    for (std::uint64_t rest = sharing_.sizes ? reference.size : 0;; ++straddles_[side]) {
        const std::uint64_t size = std::min(rest, line - (reference.address & (line - 1)));
        add({reference.address, static_cast<std::uint32_t>(size), reference.kind});
        ++accesses_[reference.kind];
        reference.address += size;
        rest -= size;
        if (rest == 0) [[likely]] {
            return;
        }
    }
}

/// Moves the references that change the filter's state to the front, and returns them. The loop has
/// no branch on which ones do.
std::span<Reference> CacheFamily::apply_filter(MruFilter& filter,
                                               std::span<Reference> references) const {
    std::size_t kept = 0;
    for (const Reference reference : references) {
        references[kept] = reference;
        if (reference.kind > ReferenceKind::misc) [[unlikely]] {
            for (std::size_t side = 0; side < sides(); ++side) {
                std::vector<std::uint64_t>& latest = filter.latest[side];
                latest[reference.address >> sharing_.line_bits[side] & (latest.size() - 1)] =
                    nothing;
                std::fill_n(latest.begin(), reference.size == 0 ? latest.size() : 0, nothing);
            }
            ++kept;
            continue;
        }
        const std::size_t side = side_of(reference.kind);
        const std::uint64_t block = reference.address >> sharing_.line_bits[side];
        std::uint64_t& entry = filter.latest[side][block & (filter.latest[side].size() - 1)];
        const std::uint64_t before = entry;
        entry = block << 1 | std::uint64_t{reference.kind == ReferenceKind::write} |
                std::uint64_t{before == (block << 1 | 1)};
        kept += std::size_t{entry != before};
    }
    return references.first(kept);
}

void CacheFamily::reset_counts() {
    accesses_ = {};
    straddles_ = {};
    for (auto& [key, stacks] : stacks_) {
        stacks.reset_counts();
    }
    for (Member& member : members_) {
        member.statistics.reset();
    }
}

std::vector<std::vector<Statistic>> CacheFamily::finish() {
    if (sharing_.final_flush) {
        const Reference flush{0, 0, ReferenceKind::copy_back};
        feed({{}, {&flush, 1}, {}});
    }
    std::vector<std::vector<Statistic>> all;
    for (Member& member : members_) {
        for (const ReferenceKind kind : {ReferenceKind::read, ReferenceKind::write,
                                         ReferenceKind::fetch, ReferenceKind::misc}) {
            CacheCounts& counts = member.first(side_of(kind)).counts();
            counts.demand.accesses[kind] = accesses_[kind];
            counts.straddles = straddles_[side_of(kind)];
        }
        all.push_back(sharing_.stacked ? read_off_stacks(member) : member.statistics.read());
    }
    return all;
}

/// The member's own hierarchy has seen no access, so its memory traffic is worked out here from the
/// stacks.
std::vector<Statistic> CacheFamily::read_off_stacks(Member& member) const {
    MemoryCounts memory;
    for (std::size_t side = 0; side < sides(); ++side) {
        const Geometry& shape = member.first(side).config().geometry;
        CacheCounts& counts = member.first(side).counts();
        stacks_.at({side, shape.sets}).count(shape.ways, counts);
        const Counter reads = counts.bytes_read >> shape.line_bits;
        counts.penalty = reads * member.config.memory_latency;
        memory = {memory.reads + reads, memory.writes + counts.writebacks,
                  memory.bytes_read + counts.bytes_read,
                  memory.bytes_written + counts.bytes_written};
    }
    std::vector<Statistic> all = member.statistics.read();
    const auto value = [&all](std::string_view name) -> auto& {
        return std::ranges::find(all, name, &Statistic::name)->value;
    };
    const Counter time = std::get<Counter>(value("counting.total_time")) +
                         memory.reads * member.config.memory_latency;
    for (const auto& [name, count] : {std::pair{"memory.reads", memory.reads},
                                      {"memory.writes", memory.writes},
                                      {"memory.traffic", memory.reads + memory.writes},
                                      {"memory.bytes_read", memory.bytes_read},
                                      {"memory.bytes_written", memory.bytes_written},
                                      {"counting.total_time", time}}) {
        value(name) = {count, merge_as::count};
    }
    value("counting.average_access_time") = Ratio::of(time, accesses_.total());
    return all;
}

} // namespace strata
