#include <strata/system/disk/segment_cache.hpp>

namespace strata::disk {

std::size_t SegmentCache::holding(std::uint64_t block) const {
    std::size_t best = none;
    std::uint64_t reach = block;
    for (std::size_t index = 0; index < segments_.size(); ++index) {
        const Segment& segment = segments_[index];
        if (block - segment.first < segment.end - segment.first && segment.end > reach &&
            (!segment.written || spec_.reads_hit_written)) {
            best = index;
            reach = segment.end;
        }
    }
    return best;
}

std::size_t SegmentCache::claim(std::uint64_t block, bool write) {
    // Written data stays within its share of the segments. A dedicated write segment is segment 0.
    const bool only_written =
        write && std::ranges::count(segments_, true, &Segment::written) >= spec_.write_segments;
    const bool dedicated = spec_.dedicated_write_segment;
    const std::size_t end = std::min(segments_.size(), dedicated && write ? 1 : none);
    std::size_t victim = none;
    std::uint64_t oldest = uses_ + 1;
    for (std::size_t index = dedicated && !write ? 1 : 0; index < end; ++index) {
        if (segments_[index].used < oldest && (!only_written || segments_[index].written)) {
            victim = index;
            oldest = segments_[index].used;
        }
    }
    if (victim != none) {
        segments_[victim] = {block, block, ++uses_, write};
    }
    return victim;
}

void SegmentCache::extend(std::size_t index, std::uint64_t end) {
    Segment& segment = segments_[index];
    segment.end = end;
    segment.first = end - std::min<std::uint64_t>(end - segment.first, spec_.segment_sectors);
}

void SegmentCache::invalidate(std::uint64_t first, std::uint64_t end) {
    for (Segment& segment : segments_) {
        if (segment.first < end && first < segment.end) {
            segment = {};
        }
    }
}

} // namespace strata::disk
