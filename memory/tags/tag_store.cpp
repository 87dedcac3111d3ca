#include <strata/memory/tags/tag_store.hpp>

#include <cassert>

namespace strata {

TagStore::TagStore(const Geometry& geometry, const MakeReplacement& replacement)
    : geometry_(geometry), way_mask_((1U << std::min(geometry.ways, match_width)) - 1),
      partial_tags_(geometry.lines() + match_width), blocks_(geometry.lines()),
      index_(geometry.ways > match_width ? std::make_unique<BlockIndex>(geometry.lines())
                                         : nullptr),
      used_(index_ ? geometry.sets : 0), replacement_(replacement(geometry)),
      lru_(dynamic_cast<PackedLru*>(replacement_.get())) {}

Place TagStore::find_in_index(Block block, SetIndex set) const {
    const Way way = index_->find(block);
    return {block, set, way, set * geometry_.ways + way};
}

/// Returns the set's first empty way, or `no_way` if the set is full.
Way TagStore::take_empty_way(SetIndex set) {
    const std::uint32_t first = set * geometry_.ways;
    if (!index_) {
        const unsigned empty = match_bytes(&partial_tags_[first], 0) & way_mask_;
        return empty == 0 ? no_way : static_cast<Way>(std::countr_zero(empty));
    }
    if (const auto hole = holes_.lower_bound(first);
        hole != holes_.end() && *hole < first + geometry_.ways) {
        return holes_.extract(hole).value() - first;
    }
    return used_[set] < geometry_.ways ? used_[set]++ : no_way;
}

bool TagStore::claim_way(Place& place, Address pc, AccessKind kind) {
    assert(!place.hit());
    place.way = take_empty_way(place.set);
    const bool full = place.way == no_way;
    if (full) {
        place.way = replacement_->victim(place.set);
        assert(place.way < geometry_.ways);
    }
    if (index_) {
        if (full) {
            index_->erase(blocks_[geometry_.index(place.set, place.way)]);
        }
        index_->insert(place.block, place.way);
    }
    replacement_->on_fill({place.set, place.way, place.block, pc, kind});
    if (index_) {
        preload(&blocks_[geometry_.index(place.set, replacement_->likely_victim(place.set))]);
    }
    return full;
}

void TagStore::invalidate(const Place& place) {
    partial_tags_[place.line] = 0;
    if (lru_ != nullptr) {
        lru_->make_oldest(place.set, place.way);
    }
    if (index_) {
        index_->erase(place.block);
        holes_.insert(place.line);
    }
}

std::vector<Place> TagStore::in_order(SetIndex set) const {
    const std::vector<Way> ways = replacement_->order(set);
    std::vector<Place> places;
    for (Way rank = 0; rank < geometry_.ways; ++rank) {
        if (const Place place = at(set, ways.empty() ? rank : ways[rank]); place.hit()) {
            places.push_back(place);
        }
    }
    return places;
}

} // namespace strata
