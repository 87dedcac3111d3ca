/// The time that a hard disk takes over one request after another.
#pragma once

#include <strata/system/disk/activity.hpp>
#include <strata/system/disk/segment_cache.hpp>
#include <strata/system/disk/storage.hpp>

#include <span>

namespace strata::disk {

/// The disk needs no events: a write-back is timed when its data arrives, and a read-ahead is
/// brought up to date when the next request arrives.
class HardDisk {
public:
    struct Service {
        Breakdown time;
        std::uint64_t cylinders = 0;
        bool hit = false;
    };

    HardDisk(const HardDiskSpec& spec, std::uint64_t blocks)
        : spec_(spec), platters_(spec.platters), blocks_(blocks), cache_(spec.cache) {}

    /// Brings the disk up to `now`, which must not be before the end of the last service.
    void advance_to(Time now);

    /// Serves a request from the time given to `advance_to`. If the request needs the arm, the arm
    /// goes by way of the cylinders `via`.
    Service serve(const StorageRequest& request, std::span<const std::uint32_t> via = {});

    /// The time from the last `advance_to` until the request's first sector would be under the
    /// head; 0 if that sector is in the cache.
    Time positioning(const StorageRequest& request, const SectorRun& start) const;

    std::uint32_t cylinder() const { return track_.cylinder; }
    const Platters& platters() const { return platters_; }

private:
    Time read(std::uint64_t block, std::uint64_t end, std::span<const std::uint32_t> via,
              Service& service);
    Time write(std::uint64_t block, std::uint64_t end, std::span<const std::uint32_t> via,
               Service& service);
    Time read_media(std::uint64_t block, std::uint64_t from, std::uint64_t end, Time start,
                    Breakdown& time);
    void write_media(std::uint64_t block, std::uint64_t end, Time bus_start, Breakdown& time);
    Time begin(const HardDiskSpec::Overhead& overhead, bool waits, Breakdown& time);
    void acquire_arm(Time start, std::span<const std::uint32_t> via, Breakdown& time);
    Time move_to(Track track, bool write);
    std::size_t segment_for(std::uint64_t block) const;
    void plan_read_ahead(std::size_t segment, std::uint64_t block, std::uint64_t end);
    void read_ahead_until(Time time);

    bool reading_ahead() const {
        return read_ahead_segment_ != SegmentCache::none &&
               cache_[read_ahead_segment_].end < read_ahead_end_;
    }
    Time bus(std::uint64_t sectors) const {
        return static_cast<double>(sectors) * spec_.bus_per_sector;
    }

    const HardDiskSpec& spec_;
    const Platters& platters_;
    std::uint64_t blocks_;
    SegmentCache cache_;
    Time now_ = 0;

    Track track_;
    Time arm_time_ = 0; // the time up to which the arm's work is known
    std::uint64_t travelled_ = 0;

    bool wrote_last_ = false;
    std::uint64_t last_end_ = 0;
    std::uint64_t run_start_ = 0; // the first block of the present sequential reads

    std::size_t read_ahead_segment_ = SegmentCache::none; // the segment that read-ahead fills
    std::uint64_t read_ahead_end_ = 0;

    std::size_t written_ = SegmentCache::none; // the segment of the last write
    std::uint64_t dirty_ = 0;                  // sectors that are dirty until `clean_at_`
    Time clean_at_ = 0;
};

} // namespace strata::disk
