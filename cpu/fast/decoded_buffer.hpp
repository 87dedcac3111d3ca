/// A buffer of decoded blocks of code, whose hits need not wait for the instruction cache.
#pragma once

#include <strata/memory/tags/tag_store.hpp>

#include <utility>

namespace strata {

/// A block enters as soon as it is fetched.
class DecodedBuffer {
public:
    explicit DecodedBuffer(const Geometry& geometry) : tags_(geometry) {}

    /// To be called in program order, at least for each new block. `due` says that fetch has jumped
    /// or changed line; the look-up that this calls for is put off until a block is missing here.
    bool needs_cache(Address address, bool due) {
        const Block block = tags_.geometry().block_of(address);
        if (block == block_ && !due) {
            return false;
        }
        block_ = block;
        Place place = tags_.find_and_touch(block);
        hit_ = place.hit();
        due_ |= due;
        if (hit_) {
            return false;
        }
        tags_.fill(place);
        return std::exchange(due_, false);
    }

    /// Whether the latest instruction was found.
    bool hit() const { return hit_; }

private:
    TagStore tags_;
    Block block_{};
    bool hit_ = false;
    bool due_ = false;
};

} // namespace strata
