/// What a hard disk or an SSD is made of, and the reading of that from a file.
#pragma once

#include <strata/system/disk/platters.hpp>

#include <array>
#include <string>
#include <variant>

namespace strata::disk {

struct CacheSpec {
    enum class ReadAhead { none, to_track_end, fixed_length };

    std::uint32_t segments = 0;
    std::uint32_t segment_sectors = 0;
    std::uint32_t write_segments = 0; ///< the most segments that hold written data
    bool dedicated_write_segment = false;
    ReadAhead read_ahead = ReadAhead::none;
    std::uint32_t most_read_ahead = 0;
    bool ahead_after_hit = false;
    bool ahead_overwrites_request = false;
    bool reads_hit_written = false;
    bool write_back = false;
    /// The share of a read that is buffered before the bus transfer starts.
    double buffered_before_bus = 0;
};

struct HardDiskSpec {
    /// An overhead is indexed by whether the previous request was a write.
    using Overhead = std::array<Time, 2>;

    Platters platters;
    Time bus_per_sector = 0;
    Overhead read_hit{};
    Overhead read_miss{};
    Overhead write_hit{};
    Overhead write_miss{};
    Time read_completion = 0;
    Time write_completion = 0;
    CacheSpec cache;
};

struct SsdSpec {
    std::uint32_t channels = 1;
    std::uint32_t page_sectors = 1;
    Time overhead = 0;
    Time page_read = 0;
    Time page_write = 0; ///< with its share of garbage collection
    Time channel_per_sector = 0;
};

struct DriveSpec {
    std::string name;
    std::uint64_t blocks = 0;
    std::variant<HardDiskSpec, SsdSpec> parts;
};

/// Reads a drive from JSON, which may have comments. `file` is for messages. Throws `Error`.
DriveSpec parse_drive(const std::string& text, const std::string& file);

/// The description of "hdd" or "ssd"; it is empty for any other name.
std::string_view built_in_drive(std::string_view name);

} // namespace strata::disk
