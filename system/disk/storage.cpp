#include <strata/kernel/quantity.hpp>
#include <strata/kernel/variates/speed.hpp>
#include <strata/system/config/model_source.hpp>
#include <strata/system/disk/design.hpp>
#include <strata/system/disk/unused_keys.hpp>
#include <strata/traces/input/text_reader.hpp>

#include <fmt/core.h>

#include <filesystem>

namespace strata {
namespace disk {
namespace {

constexpr std::size_t largest_drive_file = std::size_t{4} << 20;
constexpr std::uint64_t most_drives = 256;

using Locate = std::function<std::string(const std::string&)>;

DriveSpec read_drive(Parameters& parameters, const std::string& key, const Locate& locate) {
    const std::string name = parameters.text(key, "hdd", "the drive: hdd, ssd, or a drive file");
    if (const std::string_view text = built_in_drive(lower_case(name)); !text.empty()) {
        return parse_drive(std::string(text), name);
    }
    const std::string path = name.empty() ? name : locate(name);
    if (std::error_code ignored; !std::filesystem::exists(path, ignored)) {
        parameters.refuse(key, "is not hdd or ssd, and there is no such file");
    }
    return parse_drive(read_text_file(path, largest_drive_file), path);
}

void read_caching(Parameters& parameters, const std::string& section, DriveSpec& drive) {
    const std::string key = section + ".caching";
    const std::string caching =
        parameters.choice(key, "drive", {"drive", "none", "write_through", "write_back"},
                          "a hard disk's cache policy; drive keeps the drive's own");
    const bool ahead = parameters.flag(section + ".read_ahead", true,
                                       "false switches off a hard disk's read-ahead");
    auto* const disk = std::get_if<HardDiskSpec>(&drive.parts);
    if (disk == nullptr) {
        return;
    }
    if (caching == "none") {
        disk->cache = {.buffered_before_bus = disk->cache.buffered_before_bus};
    } else if (caching != "drive") {
        disk->cache.write_back = caching == "write_back";
        if (disk->cache.write_back && disk->cache.write_segments == 0) {
            parameters.refuse(key, "needs a drive whose cache has a segment for writes");
        }
    }
    if (!ahead) {
        disk->cache.read_ahead = CacheSpec::ReadAhead::none;
    }
}

void speed_up(SsdSpec& ssd, double speed) {
    for (Time* time : {&ssd.overhead, &ssd.page_read, &ssd.page_write, &ssd.channel_per_sector}) {
        *time /= speed;
    }
}

void speed_up(HardDiskSpec& disk, double speed) {
    Platters& platters = disk.platters;
    for (Time* time : {&platters.revolution_time, &platters.head_switch, &platters.write_settle,
                       &disk.bus_per_sector, &disk.read_completion, &disk.write_completion}) {
        *time /= speed;
    }
    for (auto* times : {&disk.read_hit, &disk.read_miss, &disk.write_hit, &disk.write_miss}) {
        *times = {(*times)[0] / speed, (*times)[1] / speed};
    }
    for (Platters::SeekPoint& point : platters.seek_curve) {
        point.time /= speed;
    }
}

RaidLayout read_layout(Parameters& parameters, const std::string& section, std::uint64_t blocks) {
    const std::string raid = section + ".raid";
    const std::string count = section + ".count";
    const std::string stripe = section + ".stripe";
    const std::string level =
        parameters.choice(raid, "0", {"0", "1", "5", "none"},
                          "the RAID level: 0 stripes, 1 mirrors, and 5 adds parity");
    RaidLayout layout{.level = level == "none" ? 0 : level[0] - '0'};
    const std::uint32_t fewest = layout.level == 5 ? 3 : layout.level + 1;
    layout.drives = parameters.count(count, fewest, {1, most_drives}, "the number of drives");
    if (layout.drives < fewest) {
        parameters.refuse(count, fmt::format("is too few: RAID {} needs {} drives", level, fewest),
                          {raid});
    }
    if (level == "none" && layout.drives > 1) {
        parameters.refuse(count, "makes an array; set " + raid + " to 0, 1 or 5", {raid});
    }
    const std::uint64_t bytes =
        parameters.size(stripe, 64 << 10, {sector_bytes, 1 << 30},
                        "the stripe unit: bytes on one drive before the next is used");
    layout.unit = bytes / sector_bytes;
    if (bytes % sector_bytes != 0) {
        parameters.refuse(stripe, "is no whole number of 512-byte sectors");
    }
    if (layout.blocks(blocks) == 0) {
        parameters.refuse(stripe, "is more than the drive holds", {section + ".drive"});
    }
    return layout;
}

void note_unused_storage_keys(Parameters& parameters, const std::string& section,
                              const Design& design) {
    const auto key = [&](const char* name) { return section + "." + name; };
    if (design.is_ssd()) {
        note_unused_keys(parameters, {key("scheduler"), key("caching"), key("read_ahead")},
                         {key("drive")}, "the drive is an SSD");
    } else if (std::get<HardDiskSpec>(design.drive.parts).cache.segments == 0) {
        note_unused_keys(parameters, {key("read_ahead")}, {key("drive"), key("caching")},
                         "the drive has no cache");
    }
    if (design.layout.drives == 1 || design.layout.level == 1) {
        note_unused_keys(parameters, {key("stripe")}, {key("raid"), key("count")},
                         design.layout.drives == 1 ? "there is one drive"
                                                   : "RAID 1 has no stripes");
    }
}

SharedDesign read_design(Parameters& parameters, const std::string& section, const Locate& locate) {
    Design design{.drive = read_drive(parameters, section + ".drive", locate)};
    design.make_scheduler = choose_policy(disk_schedulers(), parameters, section, "scheduler",
                                          "fcfs", "the order in which a hard disk serves requests");
    design.scheduler = parameters.has(section + ".scheduler")
                           ? lower_case(trim(parameters.peek(section + ".scheduler")))
                           : "fcfs";
    read_caching(parameters, section, design.drive);
    std::visit([speed = read_speed(parameters, section)](auto& parts) { speed_up(parts, speed); },
               design.drive.parts);
    design.layout = read_layout(parameters, section, design.drive.blocks);
    note_unused_storage_keys(parameters, section, design);
    return std::make_shared<const Design>(std::move(design));
}

} // namespace

void refuse_request(const StorageRequest& request, std::uint64_t blocks) {
    throw Error(request.sectors == 0
                    ? fmt::format("a request at block {} has no sectors", request.block)
                    : fmt::format("a request for {} sectors at block {} reaches past the end of "
                                  "the disk, which has {} blocks; use a larger drive, or more",
                                  request.sectors, request.block, blocks));
}

} // namespace disk

StorageConfig::StorageConfig() {
    Parameters defaults;
    *this = read(defaults, "disk");
}

StorageConfig StorageConfig::read(ModelSource& source, const std::string& section) {
    return StorageConfig(disk::read_design(
        source.parameters, section, [&](const std::string& name) { return source.locate(name); }));
}

StorageConfig StorageConfig::read(Parameters& parameters, const std::string& section) {
    return StorageConfig(
        disk::read_design(parameters, section, [](const std::string& name) { return name; }));
}

std::uint64_t StorageConfig::blocks() const {
    return design_->layout.blocks(design_->drive.blocks);
}

std::string StorageConfig::description() const {
    const disk::RaidLayout& layout = design_->layout;
    return (layout.drives > 1 ? fmt::format("RAID {} of {} x ", layout.level, layout.drives) : "") +
           design_->drive.name + (design_->is_ssd() ? "" : ", " + design_->scheduler);
}

std::unique_ptr<Storage> StorageConfig::make(Simulation& sim, disk::Activity* activity) const {
    const auto make_drive = design_->is_ssd() ? disk::make_ssd : disk::make_disk_drive;
    if (design_->layout.drives == 1) {
        return make_drive(design_, sim, activity);
    }
    std::vector<std::unique_ptr<Storage>> drives(design_->layout.drives);
    std::ranges::generate(drives, [&] { return make_drive(design_, sim, activity); });
    return disk::make_array(design_, std::move(drives), activity);
}

} // namespace strata
