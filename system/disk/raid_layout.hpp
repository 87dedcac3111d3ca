/// Which blocks of which drives a request to a striped array reads and writes.
#pragma once

#include <cstdint>
#include <vector>

namespace strata::disk {

struct Extent {
    std::uint32_t drive = 0;
    std::uint64_t first = 0;
    std::uint64_t end = 0;
};

/// A row, or stripe, is one stripe unit of each drive. RAID 5 is left-symmetric: the parity starts
/// on the last drive and moves down by one each row, and the data follows it.
struct RaidLayout {
    int level = 0;
    std::uint32_t drives = 1;
    std::uint64_t unit = 1; ///< the stripe unit, in blocks

    std::uint64_t blocks(std::uint64_t drive_blocks) const;

    /// Plans a request at level 0 or 5, replacing `reads` and `writes`. The reads must be done
    /// before the writes.
    void plan(std::uint64_t first, std::uint64_t end, bool write, std::vector<Extent>& reads,
              std::vector<Extent>& writes) const;
};

} // namespace strata::disk
