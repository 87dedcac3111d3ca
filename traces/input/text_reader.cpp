#include <strata/traces/input/text_reader.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

namespace strata {
namespace {

constexpr std::string_view utf8_bom = "\xef\xbb\xbf";
constexpr std::string_view no_break_space = "\xc2\xa0";

class MemorySource final : public ByteSource {
public:
    explicit MemorySource(Bytes bytes) : bytes_(bytes.begin(), bytes.end()) {}

    std::size_t read(std::span<std::uint8_t> buffer) override {
        const std::size_t count = std::min(buffer.size(), bytes_.size() - position_);
        std::copy_n(bytes_.data() + position_, count, buffer.data());
        position_ += count;
        return count;
    }

private:
    std::vector<std::uint8_t> bytes_;
    std::size_t position_ = 0;
};

class Utf16Source final : public ByteSource {
public:
    Utf16Source(Input input, bool big_endian)
        : input_(std::move(input)), high_(big_endian ? 0 : 1) {}

    std::size_t read(std::span<std::uint8_t> buffer) override {
        const Bytes bytes = input_.peek(2);
        if (bytes.size() < 2) {
            input_.raise_damage();
            if (!bytes.empty()) {
                throw Damage(
                    fmt::format("offset {}: the UTF-16 text is cut short", input_.offset()));
            }
        }
        const std::size_t units = std::min(bytes.size() / 2, buffer.size() / 3);
        std::size_t size = 0;
        const auto put = [&](unsigned byte) { buffer[size++] = static_cast<std::uint8_t>(byte); };
        for (std::size_t i = 0; i < units; ++i) {
            const unsigned unit = unsigned{bytes[2 * i + high_]} << 8 | bytes[2 * i + 1 - high_];
            if (unit < 0x80) {
                put(unit);
            } else if (unit < 0x800) {
                put(0xc0 | unit >> 6);
                put(0x80 | (unit & 0x3f));
            } else if (unit >= 0xd800 && unit < 0xe000) {
                put('?'); // a surrogate, which only a comment can hold
            } else {
                put(0xe0 | unit >> 12);
                put(0x80 | (unit >> 6 & 0x3f));
                put(0x80 | (unit & 0x3f));
            }
        }
        input_.consume(2 * units);
        return size;
    }

private:
    Input input_;
    std::size_t high_; // which byte of a unit is the high one
};

/// Whether `head` starts with a few ASCII characters as UTF-16, their zero bytes at `high`.
bool looks_like_utf16(Bytes head, std::size_t high) {
    constexpr std::size_t sample = 8;
    for (std::size_t i = 0; i + 1 < std::min(head.size(), sample); i += 2) {
        if (head[i + high] != 0 || head[i + 1 - high] == 0) {
            return false;
        }
    }
    return head.size() >= sample;
}

constexpr std::array<bool, 256> separators = [] {
    std::array<bool, 256> table{};
    for (const char c : std::string_view(" \t,;\"\f\v\x1a")) { // DOS ends a file with 0x1a
        table[static_cast<unsigned char>(c)] = true;
    }
    return table;
}();

template <class Integer>
std::optional<Integer> parse_all(std::string_view text, int base) {
    Integer value = 0;
    const char* end = text.data() + text.size();
    const auto [stop, failure] = std::from_chars(text.data(), end, value, base);
    return failure == std::errc{} && stop == end ? std::optional(value) : std::nullopt;
}

} // namespace

std::size_t separator_at(std::string_view text) {
    const auto byte = static_cast<unsigned char>(text[0]);
    if (byte < 0x80) {
        return separators[byte] ? 1 : 0;
    }
    if (text.starts_with(no_break_space)) {
        return no_break_space.size();
    }
    // A byte-order mark left by joining files.
    return text.starts_with(utf8_bom) ? utf8_bom.size() : 0;
}

bool opens_comment(std::string_view text) {
    constexpr std::array errors{"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"};
    return text.starts_with('#') && std::none_of(errors.begin(), errors.end(), [&](auto error) {
               return text.starts_with(error);
           });
}

Input input_from(Bytes bytes) {
    return Input(std::make_unique<MemorySource>(bytes));
}

Input as_utf8(Input input) {
    const Bytes head = input.peek(8);
    const bool big_endian = as_text(head).starts_with("\xfe\xff") || looks_like_utf16(head, 0);
    if (big_endian || as_text(head).starts_with("\xff\xfe") || looks_like_utf16(head, 1)) {
        input = Input(std::make_unique<Utf16Source>(std::move(input), big_endian));
    }
    if (as_text(input.peek(utf8_bom.size())).starts_with(utf8_bom)) {
        input.consume(utf8_bom.size());
    }
    return input;
}

std::string without_odd_spaces(std::string_view text, char instead) {
    std::string plain;
    plain.reserve(text.size());
    while (!text.empty()) {
        const std::size_t odd = text.starts_with("\u00a0")                                 ? 2
                                : text.starts_with("\u202f") || text.starts_with("\u2009") ? 3
                                                                                           : 0;
        plain += odd == 0 ? text[0] : instead;
        text.remove_prefix(std::max<std::size_t>(odd, 1));
    }
    return plain;
}

std::string read_text_file(const std::string& path, std::size_t most_bytes) {
    FileState state;
    Input input = as_utf8(Input(open_file(path, state)));
    try {
        const Bytes bytes = input.peek(most_bytes + 1);
        if (bytes.size() > most_bytes) {
            throw Damage(fmt::format("is longer than the limit of {} bytes; is it the right file?",
                                     most_bytes));
        }
        input.raise_damage();
        return std::string(as_text(bytes));
    } catch (const Damage& damage) {
        throw Error(fmt::format("{}: {}", display_name(path), damage.what()));
    } catch (const std::bad_alloc&) {
        throw Error(display_name(path) + ": is longer than the free memory; is it the right file?");
    }
}

void TextReader::skip_line_feed() {
    if (std::exchange(after_return_, false) && as_text(input_.peek(1)).starts_with('\n')) {
        input_.consume(1);
    }
}

bool TextReader::next_line() {
    skip_line_feed();
    ++line_number_;
    for (std::size_t searched = 0;;) {
        const std::string_view text = as_text(input_.peek(searched + 1));
        const auto* end = std::find_if(text.begin() + searched, text.end(),
                                       [](char c) { return c == '\n' || c == '\r'; });
        line_ = {text.begin(), end};
        if (line_.size() > longest_line) {
            refuse(fmt::format("is longer than {} bytes", longest_line));
        }
        if (end != text.end()) {
            after_return_ = *end == '\r';
            input_.consume(line_.size() + 1);
            return true;
        }
        if (text.size() == searched) {
            input_.raise_damage(); // a truncated line must not pass for a whole one
            input_.consume(text.size());
            return !text.empty();
        }
        searched = text.size();
    }
}

std::string_view TextReader::text() const {
    const std::size_t mark = std::min(line_.find('#'), line_.size());
    return opens_comment(line_.substr(mark)) ? line_.substr(0, mark) : line_;
}

void TextReader::split() {
    fields_.clear();
    std::string_view rest = text();
    while (!rest.empty()) {
        std::size_t length = separator_at(rest);
        if (length == 0) {
            for (length = 1; length < rest.size() && separator_at(rest.substr(length)) == 0;) {
                ++length;
            }
            fields_.push_back(rest.substr(0, length));
        }
        rest.remove_prefix(length);
    }
}

bool TextReader::next() {
    while (next_line()) {
        split();
        if (!fields_.empty()) {
            return true;
        }
    }
    return false;
}

bool TextReader::first_record() {
    while (next()) {
        if (!is_title()) {
            return true;
        }
    }
    return false;
}

bool TextReader::is_title() {
    constexpr int most_titles = 8;
    const auto is_word = [](std::string_view field) {
        return field.size() > 1 && (field[0] < '0' || field[0] > '9') && !parse_hex(field) &&
               !parse_integer(field);
    };
    const auto words =
        static_cast<std::size_t>(std::count_if(fields_.begin(), fields_.end(), is_word));
    return 2 * words >= fields_.size() && (words > 1 || is_word(fields_[0])) &&
           titles_++ < most_titles;
}

void TextReader::refuse(std::string_view problem) const {
    throw Damage(fmt::format("line {}: {} {}", line_number_, quote(line_), problem));
}

std::optional<std::uint64_t> parse_hex(std::string_view field) {
    if (field.starts_with("0x") || field.starts_with("0X")) {
        field.remove_prefix(2);
    }
    return parse_all<std::uint64_t>(field, 16);
}

std::optional<std::uint64_t> parse_decimal(std::string_view field) {
    return parse_all<std::uint64_t>(field, 10);
}

std::optional<std::int64_t> parse_integer(std::string_view field) {
    return parse_all<std::int64_t>(field, 10);
}

} // namespace strata
