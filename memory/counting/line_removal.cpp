// The ways in which a line leaves a counting cache: eviction, back-invalidation, copy-back and
// invalidation.
#include <strata/memory/counting/counting_cache.hpp>

#include <algorithm>
#include <bit>

namespace strata {

std::optional<CountingCache::Victim> CountingCache::fill(Place& place, AccessKind kind) {
    const std::optional<Block> evicted = tags_.fill(place, context_.pc, kind);
    SubBlocks dirty = std::exchange(dirty_[place.line], 0);
    states_[place.line] = {};
    if (!evicted) {
        return std::nullopt;
    }
    ++counts_.evictions;
    if (config_.inclusion == Inclusion::inclusive &&
        back_invalidate(config_.geometry.address_of(*evicted), config_.geometry.line_bytes())) {
        dirty = all_sub_blocks();
    }
    return Victim{*evicted, dirty};
}

void CountingCache::send_victim_down(const Victim& victim) {
    if (below_ != nullptr && below_->exclusive()) {
        counts_.writebacks += victim.dirty != 0 ? 1 : 0;
        counts_.bytes_written += config_.geometry.line_bytes();
        below_->take_victim(victim.block, victim.dirty != 0);
    } else {
        write_back(victim.block, victim.dirty);
    }
}

/// Sends one write for each run of dirty sub-blocks, the highest first.
void CountingCache::write_back(Block block, SubBlocks dirty) {
    counts_.writebacks += dirty != 0 ? 1 : 0;
    while (dirty != 0) {
        const auto end = static_cast<unsigned>(std::bit_width(dirty));
        const auto length = static_cast<unsigned>(std::countl_one(dirty << (32 - end)));
        const unsigned first = end - length;
        dirty &= (SubBlocks{1} << first) - 1;
        send(ReferenceKind::write,
             config_.geometry.address_of(block) + (Address{first} << sub_block_bits_),
             length << sub_block_bits_, Purpose::write_back);
    }
}

/// Inserts a victim from above, which is how an exclusive level gets its lines. It is not counted
/// as an access.
void CountingCache::take_victim(Block block, bool dirty) {
    const Address address = config_.geometry.address_of(block);
    Place place = tags_.find(block);
    AccessEvent event{.kind = ReferenceKind::write, .address = address, .victim_from_above = true};
    if (context_.observer != nullptr) {
        context_.observer->on_begin();
    }
    if (classifier_) {
        classifier_->access(block, 1, true, true, false);
    }
    const AccessKind kind = dirty ? AccessKind::write_back : AccessKind::eviction;
    if (place.hit() && (!dirty || config_.write_hits_refresh)) {
        tags_.touch(place, context_.pc, kind);
    }
    const auto victim = place.hit() ? std::nullopt : fill(place, kind);
    states_[place.line] = {1, 1, 0};
    dirty_[place.line] |= dirty && !config_.write_through ? 1 : 0;
    if (dirty && config_.write_through) {
        send(ReferenceKind::write, address, 1U << sub_block_bits_, Purpose::write_back);
    }
    if (victim) {
        event.evicted = victim->block;
        event.evicted_dirty = victim->dirty != 0;
        send_victim_down(*victim);
    }
    if (context_.observer != nullptr) {
        context_.observer->on_end(*this, event);
    }
}

/// Invalidates a line, and returns its dirty sub-blocks.
SubBlocks CountingCache::remove(const Place& place) {
    tags_.invalidate(place);
    update_mru({place.block, place.set});
    return std::exchange(dirty_[place.line], 0);
}

/// Back-invalidates a range in all the caches above. Returns whether their dirty data has to be
/// written back with the evicted line.
bool CountingCache::back_invalidate(Address address, std::uint64_t bytes) {
    bool dirty = false;
    for (CountingCache* above : above_) {
        const Geometry& geometry = above->config_.geometry;
        for (std::uint64_t offset = 0; offset < bytes; offset += geometry.line_bytes()) {
            const Place place = above->tags_.find(geometry.block_of(address + offset));
            if (!place.hit()) {
                continue;
            }
            ++above->counts_.back_invalidations;
            const bool was_dirty = above->remove(place) != 0;
            if (was_dirty && context_.rules.invalidated_to_memory) {
                context_.use_memory(ReferenceKind::write, geometry.line_bytes());
            } else {
                dirty |= was_dirty;
            }
            if (context_.observer != nullptr) {
                context_.observer->on_removed(*above, place.block);
            }
        }
        dirty |= above->back_invalidate(address, bytes);
    }
    return dirty;
}

void CountingCache::copy_back(std::optional<Address> address) {
    const auto clean = [this](const Place& place) {
        if (place.hit() && is_dirty(place)) {
            update_mru({place.block, place.set});
            write_back(place.block, std::exchange(dirty_[place.line], 0));
        }
    };
    const Geometry& geometry = config_.geometry;
    if (address) {
        clean(tags_.find(geometry.block_of(*address)));
        return;
    }
    // The order matters to the levels below: the highest set goes first, and within a set the next
    // victim goes first.
    for (SetIndex set = geometry.sets; set-- > 0;) {
        const SubBlocks* dirty = &dirty_[geometry.index(set, 0)];
        if (std::any_of(dirty, dirty + geometry.ways, [](SubBlocks each) { return each != 0; })) {
            const std::vector<Place> places = tags_.in_order(set);
            std::for_each(places.begin(), places.end(), clean);
        }
    }
}

void CountingCache::invalidate(std::optional<Address> address) {
    const auto drop = [this](const Place& place) {
        if (place.hit()) {
            remove(place);
            if (context_.observer != nullptr) {
                context_.observer->on_removed(*this, place.block);
            }
        }
    };
    const Geometry& geometry = config_.geometry;
    if (!address) {
        for (SetIndex set = 0; set < geometry.sets; ++set) {
            for (Way way = 0; way < geometry.ways; ++way) {
                drop(tags_.at(set, way));
            }
        }
        if (classifier_) {
            classifier_->forget_all();
        }
        return;
    }
    const Block block = geometry.block_of(*address);
    drop(tags_.find(block));
    if (classifier_) {
        classifier_->remove(block);
        // Dinero forgets only the first log2(n) of n sub-blocks, at the address cut to 32 bits.
        const bool partly = context_.rules.partial_forgetting;
        classifier_->forget(partly ? geometry.block_of(*address & 0xffffffff) : block,
                            partly ? config_.sub_blocks - 1 : all_sub_blocks());
    }
}

} // namespace strata
