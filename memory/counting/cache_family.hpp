/// Many counted hierarchies in one pass, which share the work of their first levels.
#pragma once

#include <strata/memory/counting/counting_hierarchy.hpp>
#include <strata/memory/counting/lru_stacks.hpp>

#include <deque>
#include <map>

namespace strata {

/// An access that repeats the latest line of its set does so too in any cache with more sets. So
/// the references go through sieves of ever more sets, and each member sees only what passes the
/// last that applies to it. Members that are one level of LRU are not simulated at all, but read
/// off stacks. Every statistic equals that of a `CountingHierarchy` that is fed alone.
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

    /// None if some level needs to see every access, or can take lines from the first.
    static std::optional<SharingKey> sharing_key_of(const CountingConfig& config);

    /// All of `configs` have that sharing.
    CacheFamily(const SharingKey& sharing, const std::vector<CountingConfig>& configs);

    /// `records` are references alone.
    void feed(Records records);

    /// Ends a warm-up.
    void reset_counts();

    /// Applies the rules for the end of a trace, and returns each member's statistics.
    std::vector<std::vector<Statistic>> finish();

private:
    struct Member {
        explicit Member(const CountingConfig& given);

        /// Of the first level, for data or for fetches.
        CountingCache& first(std::size_t side) const;

        CountingConfig config;
        Statistics statistics;
        CountingHierarchy hierarchy;
    };
    using SideAndSets = std::pair<std::size_t, std::uint32_t>;

    struct Sieve {
        /// For each side and set: twice the latest block, plus 1 if that is known to be dirty.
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
    std::span<Reference> sift(Sieve& sieve, std::span<Reference> references) const;
    std::vector<Statistic> read_off_stacks(Member& member) const;

    SharingKey sharing_;
    std::deque<Member> members_;
    std::map<SideAndSets, LruStacks> stacks_;
    std::vector<Sieve> sieves_;
    std::vector<Reference> pieces_;
    ByKind accesses_;
    std::array<Counter, 2> straddles_{};
};

} // namespace strata
