/// The decoded instruction buffer (micro-op cache), whose hits need not wait for the instruction
/// cache.
#pragma once

#include <strata/memory/tags/tag_store.hpp>

#include <utility>

namespace strata {

/// A block of code enters the buffer as soon as it is fetched.
class DecodedBuffer {
public:
    explicit DecodedBuffer(const Geometry& geometry) : tags_(geometry) {}

    /// Returns whether fetch has to access the instruction cache for `pc`. It must be called in
    /// program order, at least once for each new block. `due` says that fetch has jumped or entered
    /// another line; the cache access that this calls for is put off until a block misses in this
    /// buffer.
    bool needs_cache(Address pc, bool due) {
        const Block block = tags_.geometry().block_of(pc);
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

    /// Whether the latest instruction hit in the buffer.
    bool hit() const { return hit_; }

private:
    TagStore tags_;
    Block block_{};
    bool hit_ = false;
    bool due_ = false;
};

} // namespace strata
