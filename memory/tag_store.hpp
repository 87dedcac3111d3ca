/// Which blocks a set-associative store holds: the heart of every cache, TLB and target buffer.
#pragma once

#include <strata/memory/block_index.hpp>
#include <strata/memory/byte_match.hpp>
#include <strata/memory/replacement/lru.hpp>

#include <optional>

namespace strata {

/// Where a block is, or the set in which it would be.
struct Place {
    Block block;
    SetIndex set;
    Way way = no_way;
    std::uint32_t line = 0; ///< `Geometry::index` of the set and the way, on a hit

    bool hit() const { return way != no_way; }
};

/// The store keeps no data about a line. Its owner keeps that (dirty bits, sub-blocks, a branch
/// target) in an array of its own, at `Place::line`.
class TagStore {
public:
    explicit TagStore(const Geometry& geometry, const MakeReplacement& replacement = make_lru);

    const Geometry& geometry() const { return geometry_; }

    /// Changes nothing.
    Place find(Block block) const {
        const SetIndex set = geometry_.set_of(block);
        if (index_) [[unlikely]] {
            return find_in_index(block, set);
        }
        // One vector compare of a byte from each tag's hash leaves, nearly always, one candidate
        // or none, so the cost does not depend on which way holds the block.
        const std::uint32_t first = set * geometry_.ways;
        unsigned candidates = match_bytes(&prints_[first], print_of(block)) & way_mask_;
        for (; candidates != 0; candidates &= candidates - 1) {
            const auto way = static_cast<Way>(std::countr_zero(candidates));
            if (blocks_[first + way] == block) [[likely]] {
                return {block, set, way, first + way};
            }
        }
        return {block, set};
    }

    /// Whether a `place` that once hit still does.
    bool still_holds(const Place& place) const { return blocks_[place.line] == place.block; }

    /// Tells the replacement policy of a hit.
    void touch(const Place& place, Address instruction = 0, AccessKind kind = AccessKind::load) {
        if (lru_ != nullptr) [[likely]] {
            lru_->touch(place.line);
        } else {
            replacement_->on_hit({place.set, place.way, place.block, instruction, kind});
        }
    }

    /// Brings in the block of a `place` that missed, and sets its way. Returns the block that was
    /// evicted from that way, if any.
    std::optional<Block> fill(Place& place, Address instruction = 0,
                              AccessKind kind = AccessKind::load);

private:
    Place find_in_index(Block block, SetIndex set) const;

    /// Never 0, which marks an empty way.
    static std::uint8_t print_of(Block block) {
        return static_cast<std::uint8_t>(scatter(block) >> 57 | 0x80);
    }

    Geometry geometry_;
    unsigned way_mask_;
    std::vector<std::uint8_t> prints_;
    std::vector<Block> blocks_;
    std::vector<Way> filled_;           // for each set, how many ways are in use
    std::unique_ptr<BlockIndex> index_; // only for sets wider than one vector
    std::unique_ptr<Replacement> replacement_;
    StampedLru* lru_; // `replacement_`, if it is the usual one, which then needs no virtual call
};

} // namespace strata
