/// Simulates many counting hierarchies in one pass, sharing the work of their first levels.
#pragma once

#include <strata/memory/counting/counting_hierarchy.hpp>
#include <strata/memory/counting/lru_stacks.hpp>

#include <deque>
#include <map>

namespace strata {

/// An access that hits the MRU (most recently used) line of its set also does so in any cache with
/// more sets. So the references pass through a chain of MRU filters with ever more sets, and each
/// member sees only what passes the last filter that applies to it. Members that are a single LRU
/// level are not simulated at all: their counts are read off LRU stacks. Every statistic equals
/// that of a `CountingHierarchy` that is fed alone.
class CacheFamily {
public:
    /// What the members of a family have in common. Index 0 is for data, and 1 for fetches.
    struct SharingKey {
        std::array<unsigned, 2> line_bits{};
        bool split = false;
        bool fetches = false;
        bool sizes = false;
        bool modify_is_read = false;
        bool final_flush = false;
        bool stacked = false;

        auto operator<=>(const SharingKey&) const = default;
    };

    /// There is no key if some level needs to see every access, or can back-invalidate the first
    /// level.
    static std::optional<SharingKey> sharing_key_of(const CountingConfig& config);

    /// All of `configs` must have the key `sharing`.
    CacheFamily(const SharingKey& sharing, const std::vector<CountingConfig>& configs);

    /// `records` must hold memory references only.
    void feed(Records records);

    /// Ends a warm-up.
    void reset_counts();

    /// Applies the rules for the end of a trace, and returns each member's statistics.
    std::vector<std::vector<Statistic>> finish();

private:
    struct Member {
        explicit Member(const CountingConfig& given);

        /// The first-level cache for data (side 0) or for fetches (side 1).
        CountingCache& first(std::size_t side) const;

        CountingConfig config;
        Statistics statistics;
        CountingHierarchy hierarchy;
    };
    using SideAndSets = std::pair<std::size_t, std::uint32_t>;

    struct MruFilter {
        /// For each side and set: the MRU block times two, plus 1 if it is known to be dirty.
        std::array<std::vector<std::uint64_t>, 2> latest;
        std::vector<CountingHierarchy*> hierarchies;
        std::vector<std::pair<std::size_t, LruStacks*>> stacks; // each with its side
    };

    std::size_t side_of(ReferenceKind kind) const {
        return sharing_.split && kind == ReferenceKind::fetch ? 1 : 0;
    }
    std::size_t sides() const { return sharing_.split ? 2 : 1; }

    void arrange();
    std::span<Reference> cut_into_lines(std::span<const Reference> references);
    void add_pieces(Reference reference, std::size_t& count);
    std::span<Reference> apply_filter(MruFilter& filter, std::span<Reference> references) const;
    std::vector<Statistic> read_off_stacks(Member& member) const;

    SharingKey sharing_;
    std::deque<Member> members_;
    std::map<SideAndSets, LruStacks> stacks_;
    std::vector<MruFilter> filters_;
    std::vector<Reference> pieces_;
    ByKind accesses_;
    std::array<Counter, 2> straddles_{};
};

} // namespace strata
