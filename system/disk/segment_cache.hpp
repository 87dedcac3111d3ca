/// A hard disk's cache: a few segments, each of which holds one range of blocks.
#pragma once

#include <strata/system/disk/drive_spec.hpp>

namespace strata::disk {

struct Segment {
    std::uint64_t first = 0;
    std::uint64_t end = 0;
    std::uint64_t used = 0; ///< higher is more recent
    bool written = false;
};

class SegmentCache {
public:
    explicit SegmentCache(const CacheSpec& spec) : spec_(spec), segments_(spec.segments) {}

    /// The position of the segment that can give a read the most from `block` on, or `none`.
    std::size_t holding(std::uint64_t block) const;

    /// Empties the least recently used segment that a read, or a write, may take, and starts it at
    /// `block`. Returns `none` if there is no cache.
    std::size_t claim(std::uint64_t block, bool write);

    /// Lets a segment grow to `end`. When it is full, it loses its first blocks.
    void extend(std::size_t index, std::uint64_t end);

    void touch(std::size_t index) { segments_[index].used = ++uses_; }

    /// Empties each segment that has some of these blocks.
    void invalidate(std::uint64_t first, std::uint64_t end);

    const Segment& operator[](std::size_t index) const { return segments_[index]; }

    static constexpr std::size_t none = ~std::size_t{0};

private:
    const CacheSpec& spec_;
    std::vector<Segment> segments_;
    std::uint64_t uses_ = 0;
};

} // namespace strata::disk
