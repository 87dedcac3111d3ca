#include <strata/system/disk/platters.hpp>

#include <cmath>

namespace strata::disk {

SectorRun Platters::locate(std::uint64_t block) const {
    const Zone& zone = *std::prev(std::ranges::upper_bound(zones, block, {}, &Zone::first_block));
    const std::uint64_t per_track = zone.sectors_per_track;
    const std::uint64_t good = block - zone.first_block + zone.reserved;
    const auto next_slip = std::ranges::upper_bound(zone.slips, good);
    const std::uint64_t position = good + (next_slip - zone.slips.begin());
    const std::uint64_t track = position / per_track;
    const std::uint64_t sector = position % per_track;
    const std::uint64_t cylinder = track / heads;
    const std::uint64_t skew =
        zone.first_offset + (track - cylinder) * zone.track_skew + cylinder * zone.cylinder_skew;

    std::uint64_t on_track = per_track - sector;
    for (auto slip = next_slip; slip != zone.slips.end() && *slip < good + on_track; ++slip) {
        --on_track;
    }
    on_track = std::min(on_track, zone.first_block + zone.blocks - block);
    const auto share = 1 / static_cast<double>(per_track);
    return {.track = {static_cast<std::uint32_t>(zone.first_cylinder + cylinder),
                      static_cast<std::uint32_t>(track % heads)},
            .sectors =
                next_slip == zone.slips.end() ? on_track : std::min(on_track, *next_slip - good),
            .track_end = block + on_track,
            .angle = static_cast<double>((skew + sector) % per_track) * share,
            .sector_time = revolution_time * share};
}

Time Platters::seek(std::uint32_t distance) const {
    const auto far = std::ranges::lower_bound(seek_curve.begin() + 1, seek_curve.end() - 1,
                                              distance, {}, &SeekPoint::cylinders);
    const SeekPoint& near = far[-1];
    return near.time + (far->time - near.time) * (distance - near.cylinders) /
                           (far->cylinders - near.cylinders);
}

Time Platters::move(Track from, Track to, bool write) const {
    if (from == to) {
        return 0;
    }
    const auto [low, high] = std::minmax(from.cylinder, to.cylinder);
    return std::max(seek(high - low), from.head == to.head ? 0 : head_switch) +
           (write ? write_settle : 0);
}

Time Platters::wait(Time time, double angle) const {
    const double revolutions = time / revolution_time;
    // A sector that is missed only by rounding must not cost a revolution.
    const double rounding = 1e-9 + 2e-15 * revolutions;
    const double ahead = angle - revolutions + rounding;
    return revolution_time * std::max(0.0, ahead - std::floor(ahead) - rounding);
}

} // namespace strata::disk
