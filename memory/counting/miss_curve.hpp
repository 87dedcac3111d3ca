/// The misses of LRU caches of every size and associativity, from one pass over a trace.
#pragma once

#include <strata/kernel/statistics.hpp>
#include <strata/memory/counting/counting_config.hpp>
#include <strata/memory/counting/reuse_distance.hpp>

namespace strata {

struct CurveConfig {
    unsigned line_bits = 6;
    std::uint64_t largest = 0; ///< lines in the largest cache; a power of two
    std::uint32_t most_ways = 16;
    bool fetches = false;
    bool data = true;
    CountingRules rules;

    /// The line size and the default choice of references are those of the first data cache.
    static CurveConfig read(Parameters& parameters, const CountingConfig& counting);
};

/// An LRU set of n ways holds the top n of that set's stack of blocks, so one stack for each number
/// of sets serves every associativity (Mattson and others, 1970). Every access allocates.
class MissCurve {
public:
    struct Point {
        std::uint64_t lines;
        std::uint32_t ways; ///< `unlimited` if fully associative
        Counter misses;
    };

    explicit MissCurve(const CurveConfig& config);

    void report_to(Statistics& statistics);

    /// `records` must hold memory references only.
    void feed(Records records);

    Counter accesses() const { return accesses_; }

    /// The points cover every power-of-two number of sets with every associativity up to
    /// `most_ways`, and fully associative caches of every power-of-two size. They are sorted by
    /// size and then by ways.
    std::vector<Point> points() const;

    /// A histogram of reuse distances: 0, 1, 2 to 3, 4 to 7 and so on. First uses are not in it.
    const std::array<Counter, 32>& reuse() const { return reuse_; }

private:
    /// The LRU stacks of all the caches that have one number of sets.
    struct Level {
        std::uint64_t sets;
        std::uint32_t depth;
        std::vector<Block> stacks;
        std::vector<std::uint32_t> heights;
        /// Hits at each stack depth from 1; the last counter is for blocks not found.
        std::vector<Counter> found_at;
    };

    void use(Block block);

    CurveConfig config_;
    std::vector<Level> levels_;
    ReuseDistance distances_;
    std::optional<Block> latest_;
    std::array<Counter, 32> reuse_{};
    Counter accesses_ = 0;
};

} // namespace strata
