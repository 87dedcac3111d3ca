/// The mechanics of a hard disk: where each block lies, and how long the arm takes to reach it.
#pragma once

#include <strata/kernel/simulation.hpp>

namespace strata::disk {

/// Cylinders whose tracks have the same number of sectors. Skews and offsets are in sectors.
struct Zone {
    std::uint64_t first_block = 0;
    std::uint64_t blocks = 0;
    std::uint32_t first_cylinder = 0;
    std::uint32_t sectors_per_track = 1;
    std::uint64_t reserved = 0;
    std::uint32_t first_offset = 0;
    std::uint32_t track_skew = 0;
    std::uint32_t cylinder_skew = 0;
    /// For each slipped (bad) sector, the number of good sectors before it.
    std::vector<std::uint64_t> slips;
};

struct Track {
    std::uint32_t cylinder = 0;
    std::uint32_t head = 0;

    bool operator==(const Track&) const = default;
};

/// A run of consecutive sectors, from a block to the end of its track or to the next bad sector.
struct SectorRun {
    Track track;
    std::uint64_t sectors = 0;
    std::uint64_t track_end = 0; ///< the first block of the next track
    double angle = 0;            ///< of the first sector, in revolutions
    Time sector_time = 0;
};

struct Platters {
    struct SeekPoint {
        double cylinders;
        Time time;
    };

    SectorRun locate(std::uint64_t block) const;

    /// The seek time is interpolated linearly between the points of the curve, and extrapolated
    /// beyond the last.
    Time seek(std::uint32_t distance) const;
    /// A seek and a head switch overlap, and a write then settles.
    Time move(Track from, Track to, bool write) const;
    /// The rotational latency from `time` until `angle` is under the heads. Angle 0 is under them
    /// at time 0.
    Time wait(Time time, double angle) const;

    std::uint32_t cylinders = 1;
    std::uint32_t heads = 1;
    Time revolution_time = 1;
    Time head_switch = 0;
    Time write_settle = 0;
    std::vector<Zone> zones;
    std::vector<SeekPoint> seek_curve; ///< starts at the point (0, 0)
};

} // namespace strata::disk
