/// A tag look-up together with its LRU update or fill, with no branch on hit or miss.
#pragma once

#include <strata/memory/tags/preload.hpp>
#include <strata/memory/tags/tag_store.hpp>

namespace strata {

/// The access is branchless under `PackedLru` with a power-of-two number of sets; any other store
/// takes a general path. The class is only a view of a tag store, small enough for a loop to keep
/// in registers.
class BranchlessTags {
public:
    struct Lookup {
        Block before; ///< the block that the way held before the access
        std::uint64_t line;
        std::uint64_t missed; ///< 0 or 1, as is `was_empty`
        std::uint64_t was_empty;
    };

    explicit BranchlessTags(TagStore& store)
        : store_(&store), partial_tags_(store.partial_tags_.data()), blocks_(store.blocks_.data()),
          orders_(store.lru_ != nullptr && std::has_single_bit(store.geometry_.sets)
                      ? store.lru_->orders_.data()
                      : nullptr),
          set_mask_(store.geometry_.sets - 1), ways_(store.geometry_.ways),
          way_mask_(store.way_mask_) {}

    std::uint64_t set_mask() const { return set_mask_; }

    [[gnu::always_inline]] Lookup access(Block block) const {
        if (orders_ != nullptr) [[likely]] {
            const std::uint64_t set = static_cast<std::uint64_t>(block) & set_mask_;
            const std::uint64_t first = set * ways_;
            const std::uint64_t order = orders_[set];
            const std::uint8_t partial_tag = TagStore::partial_tag_of(block);
            const unsigned candidates = match_bytes(partial_tags_ + first, partial_tag) & way_mask_;
            const unsigned oldest = order >> (4 * ways_ - 4) & 15;
            const auto way = static_cast<Way>(__builtin_ctz(candidates | 0x10000U << oldest) & 15);
            const std::uint64_t line = first + way;
            const Block before = blocks_[line];
            // The general path handles a partial tag that matches by chance, and a miss in a set
            // that has an empty way.
            if ((candidates == 0) == (before != block) && partial_tags_[line] != 0) [[likely]] {
                orders_[set] = PackedLru::touched(order, way);
                blocks_[line] = block;
                partial_tags_[line] = partial_tag;
                return {before, line, candidates == 0, 0};
            }
        }
        const Lookup lookup = access_in_general(*store_, block);
        return {lookup.before, lookup.line, lookup.missed,
                lookup.was_empty}; // a copy stays in registers
    }

    /// Has the host start to load the tags that an access to `block` will need. Returns the first
    /// line of the set.
    std::uint64_t preload_set(Block block) const {
        if (orders_ == nullptr) {
            if (store_->index_) {
                store_->index_->expect(block);
            }
            return 0;
        }
        const std::uint64_t set = static_cast<std::uint64_t>(block) & set_mask_;
        preload(orders_ + set);
        preload(partial_tags_ + set * ways_);
        for (std::uint64_t way = 0; way < ways_ + 7; way += 8) {
            preload(blocks_ + set * ways_ + std::min<std::uint64_t>(way, ways_ - 1));
        }
        return set * ways_;
    }

private:
    [[gnu::noinline]] static Lookup access_in_general(TagStore& store, Block block) {
        Place place = store.find(block);
        if (place.hit()) {
            store.touch(place);
            return {block, place.line, 0, 0};
        }
        const std::optional<Block> evicted = store.fill(place);
        return {evicted.value_or(block), place.line, 1, !evicted};
    }

    TagStore* store_;
    std::uint8_t* partial_tags_;
    Block* blocks_;
    std::uint64_t* orders_; // null if every access takes the general path
    std::uint64_t set_mask_;
    std::uint64_t ways_;
    unsigned way_mask_;
};

} // namespace strata
