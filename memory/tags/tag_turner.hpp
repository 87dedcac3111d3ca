/// A tag store's look-up and its touch or fill as one step, for loops over many accesses.
#pragma once

#include <strata/memory/tags/preload.hpp>
#include <strata/memory/tags/tag_store.hpp>

namespace strata {

/// Under LRU with narrow sets, a power of two of them, the step takes no branch on whether it hits.
/// This is only a view, and small enough for a loop to keep in registers.
class TagTurner {
public:
    struct Turn {
        Block before; ///< what the way held
        std::uint64_t line;
        std::uint64_t missed; ///< 0 or 1, as is the next
        std::uint64_t was_empty;
    };

    explicit TagTurner(TagStore& store)
        : store_(&store), prints_(store.prints_.data()), blocks_(store.blocks_.data()),
          orders_(store.lru_ != nullptr && std::has_single_bit(store.geometry_.sets)
                      ? store.lru_->orders_.data()
                      : nullptr),
          set_mask_(store.geometry_.sets - 1), ways_(store.geometry_.ways),
          way_mask_(store.way_mask_) {}

    std::uint64_t set_mask() const { return set_mask_; }

    [[gnu::always_inline]] Turn turn_to(Block block) const {
        if (orders_ != nullptr) [[likely]] {
            const std::uint64_t set = static_cast<std::uint64_t>(block) & set_mask_;
            const std::uint64_t first = set * ways_;
            const std::uint64_t order = orders_[set];
            const std::uint8_t print = TagStore::print_of(block);
            const unsigned candidates = match_bytes(prints_ + first, print) & way_mask_;
            const unsigned oldest = order >> (4 * ways_ - 4) & 15;
            const auto way = static_cast<Way>(__builtin_ctz(candidates | 0x10000U << oldest) & 15);
            const std::uint64_t line = first + way;
            const Block before = blocks_[line];
            // A print can match by chance, and a miss takes the first empty way, not the oldest.
            if ((candidates == 0) == (before != block) && prints_[line] != 0) [[likely]] {
                orders_[set] = PackedLru::touched(order, way);
                blocks_[line] = block;
                prints_[line] = print;
                return {before, line, candidates == 0, 0};
            }
        }
        const Turn turn = turn_in_general(*store_, block);
        return {turn.before, turn.line, turn.missed, turn.was_empty}; // a copy stays in registers
    }

    /// Has the host start loading what a step will need. Returns the first line of the set.
    std::uint64_t expect(Block block) const {
        if (orders_ == nullptr) {
            if (store_->index_) {
                store_->index_->expect(block);
            }
            return 0;
        }
        const std::uint64_t set = static_cast<std::uint64_t>(block) & set_mask_;
        preload(orders_ + set);
        preload(prints_ + set * ways_);
        for (std::uint64_t way = 0; way < ways_ + 7; way += 8) {
            preload(blocks_ + set * ways_ + std::min<std::uint64_t>(way, ways_ - 1));
        }
        return set * ways_;
    }

private:
    [[gnu::noinline]] static Turn turn_in_general(TagStore& store, Block block) {
        Place place = store.find(block);
        if (place.hit()) {
            store.touch(place);
            return {block, place.line, 0, 0};
        }
        const std::optional<Block> evicted = store.fill(place);
        return {evicted.value_or(block), place.line, 1, !evicted};
    }

    TagStore* store_;
    std::uint8_t* prints_;
    Block* blocks_;
    std::uint64_t* orders_; // null if every step is the general one
    std::uint64_t set_mask_;
    std::uint64_t ways_;
    unsigned way_mask_;
};

} // namespace strata
