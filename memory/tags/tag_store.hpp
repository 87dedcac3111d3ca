/// The tag array of a set-associative store, on which every cache, TLB and BTB is built.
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

    /// Looks a block up, and leaves the replacement state as it is.
    Place find(Block block) const {
        const SetIndex set = geometry_.set_of(block);
        if (index_) [[unlikely]] {
            return find_in_index(block, set);
        }
        // A partial tag is one byte of a tag's hash. One vector compare of the set's partial tags
        // nearly always leaves one candidate or none, so the cost does not depend on which way
        // holds the block.
        const std::uint32_t first = set * geometry_.ways;
        unsigned candidates = match_bytes(&partial_tags_[first], partial_tag_of(block)) & way_mask_;
        for (; candidates != 0; candidates &= candidates - 1) {
            const auto way = static_cast<Way>(std::countr_zero(candidates));
            if (blocks_[first + way] == block) [[likely]] {
                return {block, set, way, first + way};
            }
        }
        return {block, set};
    }

    /// As `find`, but checks only the set's MRU way, where most hits are. Such a hit needs no
    /// `touch`. It always misses under a policy other than `PackedLru`.
    Place find_newest(Block block) const {
        // If the number of sets is not a power of two, this may be the wrong set, which then cannot
        // hold the block.
        const SetIndex set = static_cast<SetIndex>(block) & (geometry_.sets - 1);
        if (lru_ != nullptr) [[likely]] {
            const Way way = lru_->newest(set);
            const std::uint32_t line = set * geometry_.ways + way;
            if (blocks_[line] == block && partial_tags_[line] != 0) [[likely]] {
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
    void touch(const Place& place, Address pc = 0, AccessKind kind = AccessKind::load) {
        if (lru_ != nullptr) [[likely]] {
            lru_->touch(place.set, place.way);
        } else {
            replacement_->on_hit({place.set, place.way, place.block, pc, kind});
        }
    }

    /// Calls `find`, and then `touch` on a hit.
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
    std::optional<Block> fill(Place& place, Address pc = 0, AccessKind kind = AccessKind::load) {
        const std::uint32_t first = place.set * geometry_.ways;
        bool full = true;
        if (lru_ == nullptr || (match_bytes(&partial_tags_[first], 0) & way_mask_) != 0)
            [[unlikely]] {
            Place copy = place; // so that the caller's place can stay in registers
            full = claim_way(copy, pc, kind);
            place.way = copy.way;
        } else {
            place.way = lru_->replace(place.set);
        }
        place.line = first + place.way;
        partial_tags_[place.line] = partial_tag_of(place.block);
        const Block before = std::exchange(blocks_[place.line], place.block);
        return full ? std::optional(before) : std::nullopt;
    }

    /// Empties the way of a `place` that hit.
    void invalidate(const Place& place);

    /// The place of the block that a way holds; it does not `hit` if the way is empty.
    Place at(SetIndex set, Way way) const {
        const std::uint32_t line = set * geometry_.ways + way;
        return {blocks_[line], set, partial_tags_[line] == 0 ? no_way : way, line};
    }

    /// The lines of a set, from the next victim on if the policy has such an order.
    std::vector<Place> in_order(SetIndex set) const;

    Replacement& replacement() { return *replacement_; }
    const Replacement& replacement() const { return *replacement_; }

private:
    friend class BranchlessTags;

    /// Chooses `place.way`, and returns whether that evicts another block.
    bool claim_way(Place& place, Address pc, AccessKind kind);
    Way take_empty_way(SetIndex set);
    Place find_in_index(Block block, SetIndex set) const;

    /// A partial tag is never 0, since 0 marks an empty way.
    static std::uint8_t partial_tag_of(Block block) {
        return static_cast<std::uint8_t>(std::max<std::uint64_t>(scatter(block) >> 56, 1));
    }

    Geometry geometry_;
    unsigned way_mask_;
    std::vector<std::uint8_t> partial_tags_;
    std::vector<Block> blocks_;
    // These three serve only sets with more ways than one vector compare covers.
    std::unique_ptr<BlockIndex> index_;
    std::vector<Way> used_;         // for each set, how many ways have ever been filled
    std::set<std::uint32_t> holes_; // the lines among those that were invalidated since
    std::unique_ptr<Replacement> replacement_;
    PackedLru* lru_; // `replacement_`, if it is a `PackedLru`, which then needs no virtual call
};

} // namespace strata
