/// Which blocks a set-associative store holds: the heart of every cache, TLB and target buffer.
#pragma once

#include <strata/memory/replacement/lru.hpp>
#include <strata/memory/tags/block_index.hpp>
#include <strata/memory/tags/byte_match.hpp>

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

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

    /// As `find`, but sees only the way that its set used last, where most hits are. Such a hit
    /// needs no `touch`. It sees nothing under a policy other than the usual LRU.
    Place find_newest(Block block) const {
        // If the sets are no power of two this may be the wrong one, which cannot hold the block.
        const SetIndex set = static_cast<SetIndex>(block) & (geometry_.sets - 1);
        if (lru_ != nullptr) [[likely]] {
            const Way way = lru_->newest(set);
            const std::uint32_t line = set * geometry_.ways + way;
            if (blocks_[line] == block && prints_[line] != 0) [[likely]] {
                return {block, set, way, line};
            }
        }
        return {block, set};
    }

    /// Whether `touch` would change nothing.
    bool is_newest(const Place& place) const {
        return lru_ != nullptr && lru_->newest(place.set) == place.way;
    }

    /// Whether a `place` that once hit still does, in a store that invalidates nothing.
    bool still_holds(const Place& place) const { return blocks_[place.line] == place.block; }

    /// Tells the replacement policy of a hit.
    void touch(const Place& place, Address instruction = 0, AccessKind kind = AccessKind::load) {
        if (lru_ != nullptr) [[likely]] {
            lru_->touch(place.set, place.way);
        } else {
            replacement_->on_hit({place.set, place.way, place.block, instruction, kind});
        }
    }

    /// `find`, and `touch` on a hit.
    Place find_and_touch(Block block) {
        Place place = find_newest(block);
        if (!place.hit()) [[unlikely]] {
            place = find(block);
            if (place.hit()) {
                touch(place);
            }
        }
        return place;
    }

    /// Brings in the block of a `place` that missed, and sets its way. Returns the block that was
    /// evicted from that way, if any.
    std::optional<Block> fill(Place& place, Address instruction = 0,
                              AccessKind kind = AccessKind::load) {
        const std::uint32_t first = place.set * geometry_.ways;
        bool full = true;
        if (lru_ == nullptr || (match_bytes(&prints_[first], 0) & way_mask_) != 0) [[unlikely]] {
            Place copy = place; // so that the caller's can stay in registers
            full = claim_way(copy, instruction, kind);
            place.way = copy.way;
        } else {
            place.way = lru_->replace(place.set);
        }
        place.line = first + place.way;
        prints_[place.line] = print_of(place.block);
        const Block before = std::exchange(blocks_[place.line], place.block);
        return full ? std::optional(before) : std::nullopt;
    }

    /// Empties the way of a `place` that hit.
    void invalidate(const Place& place);

    /// The place of what a way holds; it does not `hit` if the way is empty.
    Place at(SetIndex set, Way way) const {
        const std::uint32_t line = set * geometry_.ways + way;
        return {blocks_[line], set, prints_[line] == 0 ? no_way : way, line};
    }

    /// The lines of a set, from the next victim on if the policy has such an order.
    std::vector<Place> in_order(SetIndex set) const;

    Replacement& replacement() { return *replacement_; }
    const Replacement& replacement() const { return *replacement_; }

private:
    friend class TagTurner;

    /// Sets the way, and returns whether it is taken from another block.
    bool claim_way(Place& place, Address instruction, AccessKind kind);
    Way take_empty_way(SetIndex set);
    Place find_in_index(Block block, SetIndex set) const;

    /// Never 0, which marks an empty way.
    static std::uint8_t print_of(Block block) {
        return static_cast<std::uint8_t>(std::max<std::uint64_t>(scatter(block) >> 56, 1));
    }

    Geometry geometry_;
    unsigned way_mask_;
    std::vector<std::uint8_t> prints_;
    std::vector<Block> blocks_;
    // These three serve only sets wider than one vector.
    std::unique_ptr<BlockIndex> index_;
    std::vector<Way> used_;         // for each set, how many ways have ever been filled
    std::set<std::uint32_t> holes_; // the lines among those that were emptied again
    std::unique_ptr<Replacement> replacement_;
    PackedLru* lru_; // `replacement_`, if it is the usual one, which then needs no virtual call
};

} // namespace strata
