#include <strata/system/disk/hard_disk.hpp>

#include <cmath>
#include <utility>

namespace strata::disk {
namespace {

constexpr std::size_t none = SegmentCache::none;

Time media_time(const SectorRun& run, std::uint64_t sectors) {
    return static_cast<double>(sectors) * run.sector_time;
}

} // namespace

void HardDisk::advance_to(Time now) {
    now_ = now;
    read_ahead_until(now);
}

HardDisk::Service HardDisk::serve(const StorageRequest& request,
                                  std::span<const std::uint32_t> via) {
    Service service;
    Breakdown& time = service.time;
    const std::uint64_t end = request.block + request.sectors;
    const Time finish = request.write ? write(request.block, end, via, service)
                                      : read(request.block, end, via, service);
    time.transfer = std::max(0.0, finish - now_ - time.service());
    time.overhead += request.write ? spec_.write_completion : spec_.read_completion;
    service.cylinders = std::exchange(travelled_, 0);
    wrote_last_ = request.write;
    last_end_ = end;
    return service;
}

Time HardDisk::positioning(const StorageRequest& request, const SectorRun& start) const {
    if (!request.write && segment_for(request.block) != none) {
        return 0;
    }
    const Time overhead = (request.write ? spec_.write_miss : spec_.read_miss)[wrote_last_];
    const Time there =
        std::max(now_ + overhead, arm_time_) + platters_.move(track_, start.track, request.write);
    return there + platters_.wait(there, start.angle) - now_;
}

/// The cache segment that holds `block`, or that read-ahead is about to put it in.
std::size_t HardDisk::segment_for(std::uint64_t block) const {
    return reading_ahead() && cache_[read_ahead_segment_].end == block ? read_ahead_segment_
                                                                       : cache_.holding(block);
}

/// Pays the overhead, and if the request `waits`, lets dirty data go out first.
Time HardDisk::begin(const HardDiskSpec::Overhead& overhead, bool waits, Breakdown& time) {
    time.overhead = overhead[wrote_last_];
    time.write_back = waits ? std::max(0.0, clean_at_ - now_ - time.overhead) : 0;
    return now_ + time.overhead + time.write_back;
}

Time HardDisk::read(std::uint64_t block, std::uint64_t end, std::span<const std::uint32_t> via,
                    Service& service) {
    run_start_ = !wrote_last_ && block == last_end_ ? run_start_ : block;
    std::size_t segment = segment_for(block);
    service.hit = segment != none && end <= cache_[segment].end;
    const Time start = begin(service.hit ? spec_.read_hit : spec_.read_miss, true, service.time);
    if (service.hit) {
        cache_.touch(segment);
        if (spec_.cache.ahead_after_hit && !cache_[segment].written) {
            read_ahead_until(start);
            arm_time_ = segment == read_ahead_segment_ && reading_ahead()
                            ? arm_time_
                            : std::max(arm_time_, start);
            plan_read_ahead(segment, block, end);
        }
        return start + bus(end - block);
    }

    read_ahead_until(start);
    const std::uint64_t from = segment == none ? block : std::min(end, cache_[segment].end);
    if (segment != read_ahead_segment_ || !reading_ahead()) { // else the read-ahead simply runs on
        acquire_arm(start, from < end ? via : via.first(0), service.time);
    }
    const Time finish = read_media(block, from, end, start, service.time);
    if (segment == none || cache_[segment].written) {
        segment = cache_.claim(block, false);
    }
    if (segment != none) {
        cache_.touch(segment);
        cache_.extend(segment, std::max(end, cache_[segment].end));
        plan_read_ahead(segment, block, end);
    }
    return finish;
}

/// Reads from the platter, starting at `from`; the blocks before that are in the cache. Returns the
/// time at which the bus transfer ends.
Time HardDisk::read_media(std::uint64_t block, std::uint64_t from, std::uint64_t end, Time start,
                          Breakdown& time) {
    const double needed = spec_.cache.buffered_before_bus * static_cast<double>(end - block);
    const std::uint64_t enough = block + static_cast<std::uint64_t>(std::ceil(needed));
    Time finish = start + bus(end - block);
    for (std::uint64_t at = from; at < end;) {
        const SectorRun run = platters_.locate(at);
        const std::uint64_t count = std::min(run.sectors, end - at);
        const Time seek = move_to(run.track, false);
        const Time rotation = platters_.wait(arm_time_, run.angle);
        arm_time_ += rotation;
        if (at == from) { // later changes of track are part of the transfer
            const Time left = std::max(0.0, arm_time_ - start - time.seek);
            time.rotation = std::min(rotation, left);
            time.seek += std::min(seek, left - time.rotation);
        }
        // No sector crosses the bus before it is read, and none before the blocks up to `enough`
        // are read.
        finish = std::max({finish, arm_time_ + run.sector_time + bus(end - at),
                           arm_time_ + media_time(run, count) + bus(end - at - count + 1)});
        if (at < enough && enough <= at + count) {
            finish = std::max(finish, arm_time_ + media_time(run, enough - at) + bus(end - block));
        }
        arm_time_ += media_time(run, count);
        at += count;
    }
    return finish;
}

Time HardDisk::write(std::uint64_t block, std::uint64_t end, std::span<const std::uint32_t> via,
                     Service& service) {
    const std::uint64_t sectors = end - block;
    const bool follows = wrote_last_ && block == last_end_ && written_ != none;
    const bool buffered = spec_.cache.write_back && sectors <= spec_.cache.segment_sectors;
    const bool merges =
        buffered && follows && now_ < clean_at_ && dirty_ + sectors <= spec_.cache.segment_sectors;
    const Time start = begin(follows ? spec_.write_hit : spec_.write_miss, !merges, service.time);
    read_ahead_until(start);

    Breakdown unseen;
    Breakdown& time = buffered ? unseen : service.time;
    acquire_arm(start, via, time);
    write_media(block, end, start, time);

    cache_.invalidate(block, end);
    if (!follows || cache_[written_].end != block) {
        written_ = cache_.claim(block, true);
    }
    if (written_ != none) {
        cache_.touch(written_);
        cache_.extend(written_, end);
    }
    if (!buffered) {
        return arm_time_;
    }
    dirty_ = (merges ? dirty_ : 0) + sectors;
    clean_at_ = arm_time_;
    return start + bus(sectors);
}

/// Writes to the platter. The arm moves while the data crosses the bus.
void HardDisk::write_media(std::uint64_t block, std::uint64_t end, Time bus_start,
                           Breakdown& time) {
    for (std::uint64_t at = block; at < end;) {
        const SectorRun run = platters_.locate(at);
        const std::uint64_t count = std::min(run.sectors, end - at);
        const Time seek = move_to(run.track, true);
        // The head must not overtake the bus.
        arm_time_ = std::max({arm_time_, bus_start + bus(at - block + 1),
                              bus_start + bus(at - block + count) - media_time(run, count - 1)});
        const Time rotation = platters_.wait(arm_time_, run.angle);
        if (at == block) {
            time.seek += seek;
            time.rotation = rotation;
        }
        arm_time_ += rotation + media_time(run, count);
        at += count;
    }
}

/// Takes the arm for a request. Any read-ahead ends, once a seek that it began is over.
void HardDisk::acquire_arm(Time start, std::span<const std::uint32_t> via, Breakdown& time) {
    read_ahead_segment_ = none;
    arm_time_ = std::max(arm_time_, start);
    for (const std::uint32_t cylinder : via) {
        move_to({cylinder, track_.head}, false);
    }
    time.seek = arm_time_ - start;
}

Time HardDisk::move_to(Track track, bool write) {
    const Time time = platters_.move(track_, track, write);
    travelled_ +=
        std::max(track.cylinder, track_.cylinder) - std::min(track.cylinder, track_.cylinder);
    track_ = track;
    arm_time_ += time;
    return time;
}

void HardDisk::plan_read_ahead(std::size_t segment, std::uint64_t block, std::uint64_t end) {
    const CacheSpec& cache = spec_.cache;
    if (cache.read_ahead == CacheSpec::ReadAhead::none) {
        return;
    }
    std::uint64_t limit = std::min(blocks_, end + cache.most_read_ahead);
    if (cache.read_ahead == CacheSpec::ReadAhead::to_track_end) {
        std::uint64_t track_end = platters_.locate(end - 1).track_end;
        if (track_end < limit && platters_.locate(run_start_).track_end != track_end) {
            track_end = platters_.locate(track_end).track_end;
        }
        limit = std::min(limit, track_end);
    }
    read_ahead_segment_ = segment;
    read_ahead_end_ =
        std::min(limit, (cache.ahead_overwrites_request ? end : block) + cache.segment_sectors);
}

void HardDisk::read_ahead_until(Time time) {
    while (reading_ahead() && arm_time_ < time) {
        const std::uint64_t at = cache_[read_ahead_segment_].end;
        const SectorRun run = platters_.locate(at);
        move_to(run.track, false);
        const Time start = arm_time_ + platters_.wait(arm_time_, run.angle);
        const auto wanted = static_cast<double>(std::min(run.sectors, read_ahead_end_ - at));
        const double count = std::min(wanted, std::floor((time - start) / run.sector_time));
        if (count > 0) {
            arm_time_ = start + count * run.sector_time;
            cache_.extend(read_ahead_segment_, at + static_cast<std::uint64_t>(count));
        }
        if (count < wanted) {
            return;
        }
    }
}

} // namespace strata::disk
