#include <strata/memory/tag_store.hpp>

#include <cassert>

namespace strata {

TagStore::TagStore(const Geometry& geometry, const MakeReplacement& replacement)
    : geometry_(geometry), way_mask_((1U << std::min(geometry.ways, match_width)) - 1),
      prints_(geometry.lines() + match_width), blocks_(geometry.lines()), filled_(geometry.sets),
      index_(geometry.ways > match_width ? std::make_unique<BlockIndex>(geometry.lines())
                                         : nullptr),
      replacement_(replacement(geometry)), lru_(dynamic_cast<StampedLru*>(replacement_.get())) {}

Place TagStore::find_in_index(Block block, SetIndex set) const {
    const Way way = index_->find(block);
    return {block, set, way, set * geometry_.ways + way};
}

std::optional<Block> TagStore::fill(Place& place, Address instruction, AccessKind kind) {
    assert(!place.hit());
    std::optional<Block> evicted;
    const bool full = filled_[place.set] == geometry_.ways;
    if (!full) {
        place.way = filled_[place.set]++;
    } else {
        place.way = lru_ != nullptr ? lru_->victim(place.set) : replacement_->victim(place.set);
    }
    place.line = place.set * geometry_.ways + place.way;
    if (full) {
        evicted = blocks_[place.line];
    }
    if (index_) {
        if (evicted) {
            index_->erase(*evicted);
        }
        index_->insert(place.block, place.way);
    }
    prints_[place.line] = print_of(place.block);
    blocks_[place.line] = place.block;
    if (lru_ != nullptr) {
        lru_->touch(place.line);
    } else {
        replacement_->on_fill({place.set, place.way, place.block, instruction, kind});
    }
    return evicted;
}

} // namespace strata
