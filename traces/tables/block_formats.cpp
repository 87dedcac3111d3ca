#include <strata/kernel/quantity.hpp>
#include <strata/traces/tables/block_formats.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata {
namespace {

constexpr std::uint64_t sector = 512;

bool is_digits(std::string_view field) {
    return std::all_of(field.begin(), field.end(), [](char c) { return c >= '0' && c <= '9'; });
}

/// Sets the size from `count` units of `unit` bytes, which start `offset` bytes into the block.
void set_size(const BlockColumns& columns, std::uint64_t count, std::uint64_t unit,
              std::uint64_t offset, BlockLine& line) {
    if (count > BlockLine::most_bytes / unit) {
        columns.refuse(
            "asks for more than the limit of 1 GiB; are its columns in the right order?");
    }
    line.bytes = count * unit;
    line.sectors = count == 0 ? 0 : (offset + line.bytes + sector - 1) / sector;
}

BlockLine parse_disksim(const BlockColumns& columns) {
    BlockLine line{.time = columns.real(0, "time"),
                   .device = columns.whole(1, "device"),
                   .block = columns.whole(2, "block"),
                   .whole_time = is_digits(columns[0])};
    set_size(columns, columns.whole(3, "size"), sector, 0, line);
    const std::optional<std::uint64_t> flags = parse_hex(columns[4]);
    if (!flags) {
        columns.refuse("has flags that are not hexadecimal; 1 is a read, and 0 a write");
    }
    line.flags = *flags;
    line.write = (*flags & 1) == 0;
    return line;
}

BlockLine parse_spc(const BlockColumns& columns) {
    if (columns.size() == 6 && is_digits(columns[4]) && is_digits(columns[5]) &&
        columns[5].size() > 2) {
        columns.refuse("seems to have a decimal comma in its time, which cannot be told from a "
                       "further column; write the time with a point");
    }
    BlockLine line{.time = columns.real(4, "time"),
                   .device = columns.whole(0, "unit"),
                   .block = columns.whole(1, "block"),
                   .write = columns.is_write(3),
                   .whole_time = is_digits(columns[4])};
    set_size(columns, columns.whole(2, "size"), 1, 0, line);
    return line;
}

BlockLine parse_msr(const BlockColumns& columns) {
    const std::uint64_t offset = columns.whole(4, "offset");
    BlockLine line{.time = static_cast<long double>(columns.whole(0, "time")),
                   .measured = static_cast<double>(columns.real(6, "response time")),
                   .host = std::string(columns[1]),
                   .device = columns.whole(2, "disk"),
                   .block = offset / sector,
                   .write = columns.is_write(3),
                   .within_sector = offset % sector != 0};
    set_size(columns, columns.whole(5, "size"), 1, offset % sector, line);
    return line;
}

BlockLine parse_validation(const BlockColumns& columns) {
    if (const std::string word = lower_case(columns[1]);
        word != "hit" && word != "miss" && word != "doub" && word != "trip") {
        columns.refuse("has none of Hit, Miss, Doub and Trip in its second column");
    }
    BlockLine line{.idle_after = static_cast<double>(columns.real(5, "idle time")),
                   .measured = static_cast<double>(columns.real(4, "service time")),
                   .block = columns.whole(2, "block"),
                   .write = columns.is_write(0)};
    set_size(columns, columns.whole(3, "size"), sector, 0, line);
    return line;
}

bool fits_disksim(const BlockColumns& columns) {
    return columns.size() == 5 && !columns.is_operation(0) && !columns.is_operation(1) &&
           !columns.is_operation(3);
}

bool fits_spc(const BlockColumns& columns) {
    return columns.size() >= 5 && columns[3].size() == 1 && columns.is_operation(3);
}

bool fits_msr(const BlockColumns& columns) {
    return columns.size() == 7 && columns[3].size() > 1 && columns.is_operation(3);
}

bool fits_validation(const BlockColumns& columns) {
    return columns.size() == 6 && columns.is_operation(0);
}

} // namespace

void BlockColumns::take(const TextReader& reader) {
    constexpr std::size_t fewest_columns = 5;
    reader_ = &reader;
    fields_ = reader.fields();
    const std::string_view text = reader.text();
    if (text.find_first_of(",;") == text.npos) {
        return;
    }
    const auto gap_before = [&](std::size_t i) {
        return std::string_view(fields_[i - 1].end(), fields_[i].begin());
    };
    bool comma_separated = true;
    for (std::size_t i = 1; i < std::min(fields_.size(), fewest_columns); ++i) {
        const std::string_view gap = gap_before(i);
        comma_separated &= gap.find(',') != gap.npos;
        if (gap.find_first_of(",;") != gap.find_last_of(",;")) {
            refuse("has an empty column");
        }
    }
    if (comma_separated && text.find('"') == text.npos) {
        return;
    }
    // A comma is a decimal comma if something else separates the columns, or if it is within
    // quotes.
    with_points_ = text;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < reader.fields().size(); ++i) {
        const std::string_view field = reader.fields()[i];
        const auto start = static_cast<std::size_t>(field.data() - text.data());
        const bool joins =
            i > 0 && text[start - 1] == ',' && reader.fields()[i - 1].end() + 1 == field.begin() &&
            (!comma_separated || std::count(text.begin(), field.begin(), '"') % 2 == 1);
        const char* const first = joins ? fields_[--kept].data() : with_points_.data() + start;
        if (joins) {
            with_points_[start - 1] = '.';
        }
        fields_[kept++] = {first, with_points_.data() + start + field.size()};
    }
    fields_.resize(kept);
}

std::uint64_t BlockColumns::whole(std::size_t index, std::string_view name) const {
    const std::string_view field = fields_[index];
    const bool hex = field.starts_with("0x") || field.starts_with("0X");
    const std::optional<std::uint64_t> value = hex ? parse_hex(field) : parse_decimal(field);
    if (!value) {
        refuse(fmt::format("has {} for its {}, which must be a whole number, written out in full",
                           quote(field), name));
    }
    return *value;
}

long double BlockColumns::real(std::size_t index, std::string_view name) const {
    const std::string_view field = fields_[index];
    if (const std::optional<std::uint64_t> value = parse_decimal(field)) {
        return static_cast<long double>(*value);
    }
    const std::optional<double> value = parse_real(field);
    if (!value || *value < 0 || *value > 2e19 || field.find_first_of("/%") != field.npos) {
        refuse(fmt::format("has {} for its {}, which must be a number from 0 to 2e19", quote(field),
                           name));
    }
    return *value;
}

bool BlockColumns::is_operation(std::size_t index) const {
    const std::string word = lower_case(fields_[index].substr(0, 6));
    return word == "r" || word == "w" || word == "read" || word == "write";
}

bool BlockColumns::is_write(std::size_t index) const {
    return fields_[index][0] == 'w' || fields_[index][0] == 'W';
}

std::vector<BlockFormat> block_formats() {
    using Meanings = std::vector<BlockFormat::Meaning>;
    const auto disksim = [](std::string_view unit) {
        return Meanings{{"time", unit},
                        {"device"},
                        {"block", "sectors"},
                        {"size", "sectors"},
                        {"operation", "flags"}};
    };
    const Meanings spc{
        {"device"}, {"block", "sectors"}, {"size", "bytes"}, {"operation"}, {"time", "s"}};
    const Meanings msr{{"time", "ticks of 100 ns"},
                       {"host"},
                       {"device"},
                       {"operation"},
                       {"block", "bytes"},
                       {"size", "bytes"},
                       {"measured time", "ticks of 100 ns"}};
    const Meanings validation{{"operation"},       {"cache outcome"},       {"block", "sectors"},
                              {"size", "sectors"}, {"measured time", "us"}, {"idle time", "us"}};
    return {
        {"disksim", "time_ms device block sectors flags", 1e3, false, false, fits_disksim,
         parse_disksim, disksim("ms")},
        {"disksim-ns", "time_ns device block sectors flags", 1e9, false, false, fits_disksim,
         parse_disksim, disksim("ns")},
        {"spc", "unit,block,bytes,R|W,time_s", 1, false, false, fits_spc, parse_spc, spc},
        {"msr", "time,host,disk,Read|Write,offset,bytes,response", 1e7, false, true, fits_msr,
         parse_msr, msr},
        {"validation", "R|W Hit block sectors service_us idle_us", 1e6, true, true, fits_validation,
         parse_validation, validation},
    };
}

} // namespace strata
