/// Stack simulation: one pass gives the counts of all LRU caches that differ only in their
/// associativity.
#pragma once

#include <strata/memory/counting/counts.hpp>

namespace strata {

/// A set of n ways holds the top n blocks of that set's LRU stack. A line that is dirty in one
/// cache is dirty in every cache with more ways, so one number for each line gives the write-backs
/// of all the caches. They are write-back and write-allocate.
class LruStacks {
public:
    static constexpr std::uint32_t most_ways = 64;

    /// `widest` must have a power-of-two number of sets, and lines of at least two bytes.
    explicit LruStacks(const Geometry& widest);

    /// Takes an access that lies inside one line, a copy-back or an invalidation.
    void use(const Reference& reference);

    void reset_counts();

    /// Sets the misses, evictions, write-backs and bytes of the cache with so many ways.
    void count(std::uint32_t ways, CacheCounts& counts) const;

private:
    /// An empty way keeps its place in the stack until a miss fills it.
    static constexpr Block hole{~std::uint64_t{0}};
    static constexpr std::size_t whole_write = 4; // counted apart, since it needs no fetch

    struct Line {
        Block block = hole;
        std::uint32_t clean_up_to = 0; // the line is clean in caches of up to this many ways
    };
    /// A counter for each stack depth from 0; the one past the stack is for blocks not found.
    using ByPlace = std::array<Counter, most_ways + 1>;

    Line* stack_of(Block block) {
        return &lines_[(static_cast<std::uint64_t>(block) & (shape_.sets - 1)) * shape_.ways];
    }
    void maintain(const Reference& reference);

    Geometry shape_;
    std::vector<Line> lines_;
    std::array<ByPlace, whole_write + 1> found_at_{};
    ByPlace pushed_to_{};  // the depth at which each access stopped pushing lines down
    ByPlace writebacks_{}; // for the cache whose last way is at this depth
};

} // namespace strata
