/// Reuse (stack) distance: how many other blocks are used between two uses of a block.
#pragma once

#include <strata/memory/tags/block_index.hpp>

#include <optional>

namespace strata {

/// Each block has a mark at the time of its last use, and a Fenwick tree counts the marks after a
/// given time. Times are renumbered when they run out, so memory grows with the trace's footprint
/// and not with its length.
class ReuseDistance {
public:
    ReuseDistance();

    /// Returns the block's reuse distance, or nothing at its first use.
    std::optional<std::uint64_t> use(Block block);

private:
    void add(std::uint32_t time, std::uint32_t change);
    std::uint32_t marks_up_to(std::uint32_t time) const;
    void renumber();

    BlockIndex last_use_;
    std::vector<Block> block_at_;
    std::vector<std::uint32_t> tree_;
    std::uint32_t now_ = 0;
    std::uint32_t blocks_ = 0;
};

} // namespace strata
