#include <strata/kernel/error.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/traces/input/text_reader.hpp>
#include <strata/traces/tables/csv_reader.hpp>
#include <strata/traces/tables/spreadsheet.hpp>

#include <algorithm>
#include <array>
#include <bit>

namespace strata {
namespace {

/// The length in bytes of the first character of `text`, or 0 if it is not valid UTF-8.
std::size_t character_length(std::string_view text) {
    const auto first = static_cast<unsigned char>(text[0]);
    if (first < 0x80) {
        return 1;
    }
    const auto length = static_cast<std::size_t>(std::countl_one(first));
    const bool whole = first >= 0xc2 && first <= 0xf4 && text.size() >= length &&
                       std::ranges::all_of(text.substr(1, length - 1),
                                           [](unsigned char c) { return c >> 6 == 2; });
    return whole ? length : 0;
}

/// Converts a Windows-1252 byte of 0x80 or more to UTF-8. From 0xa0 on, the byte equals its code
/// point.
std::string from_windows_1252(unsigned char byte) {
    constexpr std::u16string_view low = u"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
    const unsigned code = byte < 0xa0 ? low[byte - 0x80] : byte;
    const auto part = [](unsigned bits) { return static_cast<char>(bits); };
    if (code < 0x80) {
        return {part(code)};
    }
    return code < 0x800 ? std::string{part(0xc0 | code >> 6), part(0x80 | (code & 63))}
                        : std::string{part(0xe0 | code >> 12), part(0x80 | (code >> 6 & 63)),
                                      part(0x80 | (code & 63))};
}

/// The delimiter is the candidate that comes first on the most lines, since answers and names may
/// hold the other candidates.
char detect_delimiter(std::string_view text) {
    constexpr std::string_view candidates = ",;\t";
    std::array<int, candidates.size()> times_first{};
    bool found = false;
    bool quoted = false;
    int lines = 0;
    for (const char c : text) {
        quoted = c != '\n' && quoted != (c == '"');
        found = found && c != '\n';
        lines += c == '\n' ? 1 : 0;
        if (!found && !quoted && candidates.find(c) != std::string::npos) {
            found = true;
            ++times_first[candidates.find(c)];
        }
    }
    // A semicolon or a tab on every line outranks commas, which may be those of "Family, Given".
    for (const char candidate : {';', '\t'}) {
        const std::string_view head = text.substr(0, text.find('\n'));
        if (head.find(candidate) != std::string::npos && head.find(',') == std::string::npos &&
            std::ranges::count(text, candidate) >= lines) {
            return candidate;
        }
    }
    return candidates[static_cast<std::size_t>(std::ranges::max_element(times_first) -
                                               times_first.begin())];
}

} // namespace

std::string clean_text(std::string_view text) {
    std::string clean;
    while (!text.empty()) {
        const std::size_t length = character_length(text);
        const auto first = static_cast<unsigned char>(text[0]);
        if (length == 0) {
            clean += from_windows_1252(first);
        } else if (first == '\r') {
            clean += text.starts_with("\r\n") ? "" : "\n";
        } else if ((first >= ' ' && first != 0x7f) || first == '\n' || first == '\t') {
            clean += text.substr(0, length);
        }
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return without_odd_spaces(clean);
}

std::string Spreadsheet::Line::cell(std::size_t column) const {
    std::string_view text = column < cells.size() ? trim(cells[column]) : "";
    if (text.size() > 2 && text.starts_with("=\"") && text.ends_with('"')) {
        text = text.substr(2, text.size() - 3);
    } else if (text.size() > 1 && text[0] == '\'' &&
               std::string_view("0123456789=+-@").find(text[1]) != std::string::npos) {
        text.remove_prefix(1);
    }
    return std::string(text);
}

Spreadsheet Spreadsheet::parse(std::string_view text) {
    const std::string clean = clean_text(text);
    std::string_view rest = clean;
    Spreadsheet sheet{detect_delimiter(rest)};
    // Excel names the delimiter in a first line such as "sep=;".
    const bool names_delimiter = rest.starts_with("sep=") && rest.find('\n') == 5;
    if (names_delimiter) {
        sheet.delimiter = rest[4];
        rest.remove_prefix(6);
    }
    for (CsvReader reader(rest, sheet.delimiter, CsvReader::Dialect::free_text);
         !reader.at_end();) {
        Line line{.number = reader.line_number() + (names_delimiter ? 1 : 0)};
        const std::vector<std::string_view> cells = reader.read_row();
        line.cells.assign(cells.begin(), cells.end());
        while (!line.cells.empty() && trim(line.cells.back()).empty()) {
            line.cells.pop_back();
        }
        if (!line.cells.empty() && !line.cells[0].starts_with("```")) {
            sheet.rows.push_back(std::move(line));
        }
    }
    return sheet;
}

Spreadsheet Spreadsheet::read(const std::string& path, std::size_t most_bytes) {
    const std::string text = read_text_file(path, most_bytes);
    if (text.starts_with("PK\3\4") || text.starts_with("\xd0\xcf\x11\xe0")) {
        throw Error(path + ": this is a workbook or an archive; save the sheet as CSV");
    }
    if (text.find('\0') != std::string::npos || text.starts_with("%PDF")) {
        throw Error(path + ": this is not text; save the sheet as CSV");
    }
    return parse(text);
}

} // namespace strata
