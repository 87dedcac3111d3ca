#include <strata/kernel/quantity.hpp>
#include <strata/traces/tables/block_header.hpp>
#include <strata/traces/tables/csv_reader.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace strata {
namespace {

/// A meaning, and the words that column names use for it, with a blank on either side of each.
struct HeaderWords {
    std::string_view meaning;
    std::string_view words;
};

/// The first entry that matches decides, so "response time" is no arrival time, "block size" is no
/// block, and "size in blocks" and "offset in bytes" are told apart.
constexpr std::array<HeaderWords, 12> header_quantities{{
    {"idle time", " idle think "},
    {"measured time", " response responsetime latency lat service measured duration elapsed "},
    {"time", " time timestamp ts stamp arrival seconds "},
    {"size", " size length len count bcount nblocks nsectors num nr iosize "},
    {"block", " block blk blkno blockno lba lbn offset address addr sector start "},
    {"size", " bytes sectors blocks "},
    {"host", " host hostname server "},
    {"device", " device dev devno disk disknumber drive unit asu volume volumeid vol lun "},
    {"write flag", " write iswrite "},
    {"operation", " op opcode operation type iotype kind flag flags rw direction mode read "},
    {"cache outcome", " hit buffaction "},
    {"other", " pid process cpu thread seq sequence index version queue depth priority "},
}};

constexpr std::array<HeaderWords, 7> header_units{{
    {"s", " s sec secs seconds "},
    {"ms", " ms msec millis milliseconds "},
    {"us", " us usec micros microseconds "},
    {"ns", " ns nsec nanos nanoseconds "},
    {"bytes", " byte bytes "},
    {"sectors", " sector sectors lba "},
    {"KB", " kb kib kbytes "},
}};

/// "VolumeID" and "volume_id" both give " volume " and " id ".
std::vector<std::string> words_of_name(std::string_view name) {
    const auto is_lower = [](char c) { return c >= 'a' && c <= 'z'; };
    const auto is_upper = [](char c) { return c >= 'A' && c <= 'Z'; };
    std::vector<std::string> words;
    for (std::size_t start = 0, end = 0; start < name.size(); start = std::max(end, start + 1)) {
        for (end = start; end < name.size() && is_upper(name[end]);) {
            ++end;
        }
        while (end < name.size() && is_lower(name[end])) {
            ++end;
        }
        if (end > start) {
            words.push_back(" " + lower_case(name.substr(start, end - start)) + " ");
        }
    }
    return words;
}

std::string_view meaning_in(std::span<const HeaderWords> table, std::string_view name) {
    const std::vector<std::string> words = words_of_name(name);
    const auto found = std::ranges::find_if(table, [&](const HeaderWords& entry) {
        return std::ranges::any_of(words, [&](const std::string& word) {
            return entry.words.find(word) != std::string_view::npos;
        });
    });
    return found == table.end() ? "" : found->meaning;
}

/// A name may hold blanks if something else separates the names.
std::vector<std::string> names_in_row(const TextReader& row, bool& delimited) {
    const std::string_view text = trim(row.text());
    const std::size_t at = text.find_first_of(",;\t");
    delimited = at != std::string_view::npos;
    const std::vector<std::string_view> cells = delimited ? cells_of(text, text[at]) : row.fields();
    std::vector<std::string> names(cells.begin(), cells.end());
    while (!names.empty() && names.back().empty()) {
        names.pop_back();
    }
    return names;
}

} // namespace

BlockHeader::BlockHeader(std::string_view head, std::uint64_t first_record, std::size_t columns) {
    // Each # becomes a word, so that the reader yields comments too.
    constexpr char mark = '\x01';
    std::string text(head);
    std::ranges::replace(text, '#', mark);
    TextReader rows(input_from(as_bytes(text)));
    while (rows.next() && rows.line_number() < first_record) {
        const bool comment = rows.fields()[0][0] == mark;
        bool delimited = false;
        std::vector<std::string> names = names_in_row(rows, delimited);
        for (std::string& name : names) {
            std::erase(name, mark);
            name = std::string(trim(name));
        }
        if (comment && !names.empty() && names[0].empty()) {
            names.erase(names.begin());
        }
        const auto known = std::ranges::count_if(names, [](const std::string& name) {
            return !meaning_in(header_quantities, name).empty();
        });
        // A sentence may have as many words as there are columns, so a comment or a row without
        // delimiters must consist mostly of known names.
        if (names.size() == columns &&
            (2 * static_cast<std::size_t>(known) > columns || (delimited && !comment))) {
            names_ = std::move(names);
        } else if (!comment && doubtful_title_ == 0 &&
                   std::ranges::any_of(rows.fields(), [](std::string_view field) {
                       return parse_real(field).has_value();
                   })) {
            doubtful_title_ = rows.line_number();
        }
    }
}

std::string BlockHeader::conflict(const BlockFormat& format) const {
    for (std::size_t i = 0; i < std::min(names_.size(), format.meanings.size()); ++i) {
        const BlockFormat::Meaning& column = format.meanings[i];
        const std::string_view quantity = meaning_in(header_quantities, names_[i]);
        const std::string_view unit = unit_of(i);
        // A column of R and W says what it means, whatever its name. DiskSim's flag is 1 for a
        // read, so it conflicts with the name "write", but not with "read/write".
        const bool names_operation =
            quantity == "write flag" && column.quantity == "operation" &&
            (column.unit.empty() || lower_case(names_[i]).find("read") != std::string::npos);
        const bool other_quantity =
            !quantity.empty() && quantity != column.quantity && !names_operation;
        if (other_quantity || (!unit.empty() && !column.unit.empty() && unit != column.unit)) {
            return fmt::format("the header calls column {} {}, where {} has the {}{}{}", i + 1,
                               quote(names_[i]), format.name, column.quantity,
                               column.unit.empty() ? "" : " in ", column.unit);
        }
    }
    return {};
}

std::string BlockHeader::unknown_name(const BlockFormat& format) const {
    for (std::size_t i = 0; i < std::min(names_.size(), format.meanings.size()); ++i) {
        if (meaning_in(header_quantities, names_[i]).empty() &&
            (format.meanings[i].quantity != "operation" || !format.meanings[i].unit.empty())) {
            return fmt::format("the column {} was taken as the {}", quote(names_[i]),
                               format.meanings[i].quantity);
        }
    }
    return {};
}

std::string_view BlockHeader::unit_of(std::size_t index) const {
    return index < names_.size() ? meaning_in(header_units, names_[index]) : "";
}

} // namespace strata
