#include <strata/kernel/quantity.hpp>
#include <strata/system/disk/drive_spec.hpp>
#include <strata/system/disk/json_settings.hpp>
#include <strata/system/disk/storage.hpp>

#include <fmt/core.h>

#include <cmath>

namespace strata::disk {
namespace {

constexpr std::uint64_t most_blocks = std::uint64_t{1} << 48;
constexpr std::uint64_t most_cylinders = 10'000'000;
constexpr std::uint64_t most_per_track = 100'000;
constexpr std::uint64_t largest_segment = 1 << 21;
constexpr double longest_ms = 10'000;

std::vector<double> parse_numbers(std::string_view text) {
    std::vector<double> numbers;
    while (!text.empty()) {
        const std::size_t comma = std::min(text.find(','), text.size());
        const std::optional<double> number = parse_real(text.substr(0, comma));
        if (!number || *number < 0 || *number > most_blocks) {
            throw Error("it takes a list of numbers that are not negative");
        }
        numbers.push_back(*number);
        text.remove_prefix(std::min(comma + 1, text.size()));
    }
    return numbers;
}

class DriveReader {
public:
    DriveReader(const std::string& text, const std::string& file)
        : file_(file), keys_(json_settings(text, file)) {
        keys_.advise("docs/systems/disks.md lists the keys of a drive");
    }

    DriveSpec read() {
        DriveSpec drive{.name = keys_.text("name", file_, {})};
        std::erase_if(drive.name, [](unsigned char c) { return c < ' '; });
        if (keys_.count64("sector_bytes", sector_bytes, {}, {}) != sector_bytes) {
            keys_.refuse("sector_bytes", "is not modelled; describe the drive in 512-byte sectors");
        }
        if (keys_.choice("kind", "hdd", {"hdd", "ssd"}, {}) == "ssd") {
            drive.blocks = keys_.count64(needed("blocks"), 0, {1, most_blocks}, {});
            drive.parts = ssd();
        } else {
            const HardDiskSpec& disk = drive.parts.emplace<HardDiskSpec>(hard_disk());
            const Zone& last = disk.platters.zones.back();
            const std::uint64_t room = last.first_block + last.blocks;
            drive.blocks = keys_.count64("blocks", room, {1, room}, {});
        }
        keys_.refuse_unread("", 0);
        return drive;
    }

private:
    const std::string& needed(const std::string& key) const {
        if (!keys_.has(key) && keys_.members(key).empty()) {
            const std::string place = keys_.place_of(key.substr(0, key.rfind('.')));
            throw Error(fmt::format("{}the drive needs {}; docs/systems/disks.md lists its keys",
                                    place.empty() ? file_ + ": " : place, quote(key)));
        }
        return key;
    }

    Time milliseconds(const std::string& key) {
        return keys_.real(key, 0, 0, longest_ms, {}) / 1e3;
    }

    SsdSpec ssd() {
        return {.channels = keys_.count("channels", 1, {1, 1024}, {}),
                .page_sectors = keys_.count("page_sectors", 8, {1, 1 << 16}, {}),
                .overhead = milliseconds("overhead_ms"),
                .page_read = milliseconds(needed("page_read_ms")),
                .page_write = milliseconds(needed("page_write_ms")) *
                              keys_.real("write_amplification", 1, 1, 1000, {}),
                .channel_per_sector = milliseconds("channel_ms_per_sector")};
    }

    HardDiskSpec hard_disk() {
        if (keys_.count64("queue_depth", 1, {}, {}) != 1) {
            keys_.refuse("queue_depth", "is not modelled: the drive takes one request at a time. "
                                        "For a drive that reorders, choose the scheduler sptf");
        }
        const auto overhead = [&](const std::string& kind) {
            return HardDiskSpec::Overhead{milliseconds("overhead_ms." + kind + "_after_read"),
                                          milliseconds("overhead_ms." + kind + "_after_write")};
        };
        return {.platters = platters(),
                .bus_per_sector = milliseconds("bus_ms_per_sector"),
                .read_hit = overhead("read_hit"),
                .read_miss = overhead("read_miss"),
                .write_hit = overhead("write_hit"),
                .write_miss = overhead("write_miss"),
                .read_completion = milliseconds("overhead_ms.read_completion"),
                .write_completion = milliseconds("overhead_ms.write_completion"),
                .cache = cache()};
    }

    CacheSpec cache() {
        CacheSpec cache;
        cache.segments = keys_.count("cache.segments", 0, {0, 1024}, {});
        const std::string size = "cache.segment_sectors";
        cache.segment_sectors =
            keys_.count(cache.segments > 0 ? needed(size) : size, 1, {1, largest_segment}, {});
        cache.write_segments =
            keys_.count("cache.max_write_segments", cache.segments, {0, cache.segments}, {});
        cache.dedicated_write_segment = keys_.flag("cache.dedicated_write_segment", false, {});
        if (cache.dedicated_write_segment && (cache.segments < 2 || cache.write_segments == 0)) {
            keys_.refuse("cache.dedicated_write_segment", "needs two segments, one for writes");
        }
        const std::string ahead =
            keys_.choice("cache.read_ahead", "none", {"none", "to_track_end", "fixed_length"}, {});
        if (ahead != "none") {
            cache.read_ahead = ahead == "to_track_end" ? CacheSpec::ReadAhead::to_track_end
                                                       : CacheSpec::ReadAhead::fixed_length;
            if (cache.segments == 0) {
                keys_.refuse("cache.read_ahead", "needs cache.segments");
            }
        }
        cache.most_read_ahead = keys_.count("cache.max_read_ahead_sectors", cache.segment_sectors,
                                            {0, largest_segment}, {});
        cache.ahead_after_hit = keys_.flag("cache.read_ahead_after_full_hit", false, {});
        cache.ahead_overwrites_request =
            keys_.flag("cache.read_ahead_may_overwrite_requested_data", false, {});
        cache.reads_hit_written = keys_.flag("cache.reads_hit_written_data", true, {});
        cache.write_back = keys_.flag("cache.write_back", false, {});
        if (cache.write_back && cache.write_segments == 0) {
            keys_.refuse("cache.write_back", "needs a segment for writes; set cache.segments");
        }
        if (keys_.flag("cache.zero_latency_access", false, {})) {
            keys_.refuse("cache.zero_latency_access",
                         "is not modelled: a transfer starts at its first sector. Set it to false");
        }
        cache.buffered_before_bus =
            keys_.real("cache.read_bus_starts_at_fraction_buffered", 0, 0, 1, {});
        return cache;
    }

    Platters platters() {
        Platters disk;
        disk.cylinders = keys_.count(needed("cylinders"), 0, {1, most_cylinders}, {});
        disk.heads = keys_.count(needed("heads"), 0, {1, 256}, {});
        disk.revolution_time = 60 / keys_.real(needed("rpm"), 0, 1, 1e6, {});
        disk.head_switch = milliseconds("head_switch_ms");
        disk.write_settle = milliseconds("write_settle_ms");
        read_seek_curve(disk);
        std::uint32_t next_cylinder = 0;
        for (const std::string& member : members("zones", "a list of objects")) {
            disk.zones.push_back(zone("zones." + member + ".", disk, next_cylinder));
        }
        return disk;
    }

    std::vector<std::string> members(const std::string& key, const std::string& form) {
        if (keys_.has(needed(key))) {
            keys_.text(key, {}, {});
            keys_.refuse(key, "is not allowed; it takes " + form);
        }
        return keys_.members(key);
    }

    void read_seek_curve(Platters& disk) {
        disk.seek_curve = {{0, 0}};
        std::string key;
        for (const std::string& member :
             members("seek_ms_by_distance", "a list of pairs, [cylinders, ms]")) {
            key = "seek_ms_by_distance." + member;
            const std::vector<double> point = keys_.parsed(key, {}, {}, parse_numbers);
            if (point.size() != 2 || point[0] < disk.seek_curve.back().cylinders + 1 ||
                point[1] > longest_ms) {
                keys_.refuse(key, "is not [cylinders, ms], at a greater distance than the point "
                                  "before it, or than 0, and of at most 10 s");
            }
            disk.seek_curve.push_back({point[0], point[1] / 1e3});
        }
        if (disk.seek(disk.cylinders - 1) < 0) {
            keys_.refuse(key,
                         "leads on to seeks of negative time; add a point for the full stroke");
        }
    }

    Zone zone(const std::string& prefix, const Platters& disk, std::uint32_t& next_cylinder) {
        Zone zone;
        const std::uint32_t last =
            keys_.count(needed(prefix + "last_cylinder"), 0, {0, disk.cylinders - 1}, {});
        if (last < next_cylinder) {
            keys_.refuse(prefix + "last_cylinder", "lies in an earlier zone; list them in order");
        }
        zone.first_cylinder =
            keys_.count(prefix + "first_cylinder", next_cylinder, {next_cylinder, last}, {});
        next_cylinder = last + 1;
        zone.sectors_per_track =
            keys_.count(needed(prefix + "sectors_per_track"), 0, {1, most_per_track}, {});
        zone.first_block =
            disk.zones.empty() ? 0 : disk.zones.back().first_block + disk.zones.back().blocks;
        if (keys_.count64(prefix + "first_block", zone.first_block, {}, {}) != zone.first_block) {
            keys_.refuse(prefix + "first_block",
                         fmt::format("does not follow on; it should be {}", zone.first_block));
        }

        const std::uint64_t sectors = std::uint64_t{next_cylinder - zone.first_cylinder} *
                                      disk.heads * zone.sectors_per_track;
        zone.reserved =
            keys_.count64(prefix + "reserved_sectors_at_start", 0, {0, sectors - 1}, {});
        read_slips(prefix + "slipped_sectors", sectors, zone);
        // Slipped sectors use up the spare ones.
        const std::uint64_t room = sectors - zone.reserved;
        const std::uint64_t spare =
            keys_.count64(prefix + "spare_sectors_at_end", 0, {0, room - 1}, {});
        zone.blocks = keys_.count64(prefix + "blocks", room - std::max(spare, zone.slips.size()),
                                    {1, room - zone.slips.size()}, {});

        // By default a skew is just long enough to hide the move to the next track, even for a
        // write.
        const auto skew = [&](const char* key, Time move) {
            const double needs =
                (move + disk.write_settle) / disk.revolution_time * zone.sectors_per_track;
            const auto usual = static_cast<std::uint32_t>(
                std::fmod(std::max(0.0, std::ceil(needs - 1e-9)), zone.sectors_per_track));
            return keys_.count(prefix + key, usual, {0, most_per_track}, {});
        };
        zone.first_offset = keys_.count(prefix + "first_sector_offset", 0, {0, most_per_track}, {});
        zone.track_skew = skew("track_skew", disk.head_switch);
        zone.cylinder_skew =
            skew("cylinder_skew", std::max(disk.seek(1), disk.heads > 1 ? disk.head_switch : 0));
        return zone;
    }

    void read_slips(const std::string& key, std::uint64_t sectors, Zone& zone) {
        double before = -1;
        for (const double number : keys_.parsed(key, {}, {}, parse_numbers)) {
            const auto sector = static_cast<std::uint64_t>(number);
            if (number <= before || number != std::floor(number) || sector >= sectors ||
                zone.reserved + zone.slips.size() + 1 >= sectors) {
                keys_.refuse(key, "must be whole numbers that rise, lie in the zone, and leave it "
                                  "a good sector");
            }
            zone.slips.push_back(sector - zone.slips.size());
            before = number;
        }
    }

    const std::string& file_;
    Parameters keys_;
};

} // namespace

DriveSpec parse_drive(const std::string& text, const std::string& file) {
    return DriveReader(text, file).read();
}

} // namespace strata::disk
