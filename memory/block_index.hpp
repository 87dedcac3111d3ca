/// A hash table from blocks to ways, for sets that are too wide to search.
#pragma once

#include <strata/memory/geometry.hpp>

#include <bit>

namespace strata {

inline constexpr Way no_way = ~Way{0};

/// Fibonacci hashing: the top bits of the result depend on every bit of the block.
inline std::uint64_t scatter(Block block) {
    return static_cast<std::uint64_t>(block) * 0x9e3779b97f4a7c15;
}

/// Open addressing with linear probing, never more than half full.
class BlockIndex {
public:
    explicit BlockIndex(std::size_t most_blocks)
        : slots_(std::bit_ceil(2 * most_blocks + 2)), mask_(slots_.size() - 1),
          shift_(std::countl_zero(mask_)) {}

    Way find(Block block) const { return slots_[slot_of(block)].way; }

    void insert(Block block, Way way) { slots_[slot_of(block)] = {block, way}; }

    /// `block` is present. Later members of its run move back, so that no tombstone is needed.
    void erase(Block block) {
        std::size_t hole = slot_of(block);
        for (std::size_t next = after(hole); slots_[next].way != no_way; next = after(next)) {
            if (((next - home(slots_[next].block)) & mask_) >= ((next - hole) & mask_)) {
                slots_[hole] = slots_[next];
                hole = next;
            }
        }
        slots_[hole].way = no_way;
    }

private:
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
};

} // namespace strata
