/// A hash table from blocks to ways, for sets that are too wide to search.
#pragma once

#include <strata/memory/tags/geometry.hpp>
#include <strata/memory/tags/preload.hpp>

#include <bit>
#include <optional>
#include <utility>

namespace strata {

inline constexpr Way no_way = ~Way{0};

/// Fibonacci hashing: the top bits of the result depend on every bit of the block.
inline std::uint64_t scatter(Block block) {
    return static_cast<std::uint64_t>(block) * 0x9e3779b97f4a7c15;
}

/// The table uses open addressing with linear probing, and is at most about half full.
class BlockIndex {
public:
    explicit BlockIndex(std::size_t most_blocks)
        : slots_(std::bit_ceil(std::max<std::size_t>(2 * most_blocks, 4))),
          mask_(slots_.size() - 1), shift_(std::countl_zero(mask_)) {}

    Way find(Block block) const { return leaving_ == block ? no_way : slots_[slot_of(block)].way; }

    void expect(Block block) const { preload(&slots_[home(block)]); }

    void insert(Block block, Way way) {
        leaving_ = leaving_ == block ? std::nullopt : leaving_;
        slots_[slot_of(block)] = {block, way};
    }

    /// `block` must be present. Its slot is cleared only at the next call, by which time the host
    /// has preloaded it.
    void erase(Block block) {
        expect(block);
        if (const auto earlier = std::exchange(leaving_, block)) {
            clear(*earlier);
        }
    }

private:
    /// Empties a block's slot. Later entries of its probe sequence move back, so that no tombstone
    /// is needed.
    void clear(Block block) {
        std::size_t hole = slot_of(block);
        for (std::size_t next = after(hole); slots_[next].way != no_way; next = after(next)) {
            if (((next - home(slots_[next].block)) & mask_) >= ((next - hole) & mask_)) {
                slots_[hole] = slots_[next];
                hole = next;
            }
        }
        slots_[hole].way = no_way;
    }

    struct Slot {
        Block block{};
        Way way = no_way;
    };

    std::size_t home(Block block) const { return scatter(block) >> shift_; }
    std::size_t after(std::size_t slot) const { return (slot + 1) & mask_; }

    std::size_t slot_of(Block block) const {
        std::size_t slot = home(block);
        while (slots_[slot].way != no_way && slots_[slot].block != block) {
            slot = after(slot);
        }
        return slot;
    }

    std::vector<Slot> slots_;
    std::size_t mask_;
    int shift_;
    std::optional<Block> leaving_;
};

} // namespace strata
