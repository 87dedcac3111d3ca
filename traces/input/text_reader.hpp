/// The one reader of text, which makes a file as people really save it look like a clean one.
#pragma once

#include <strata/traces/input/input.hpp>
#include <strata/traces/input/line_ends.hpp>
#include <strata/traces/input/scanner.hpp>

#include <vector>

namespace strata {

/// Returns `input` as UTF-8 with no byte-order mark. UTF-16 is converted, with or without a mark.
Input as_utf8(Input input);

/// Reads a whole text file of at most `most_bytes`, as UTF-8. Throws `Error`.
std::string read_text_file(const std::string& path, std::size_t most_bytes);

/// Replaces each no-break or thin space, as web pages and spreadsheets write them, by `instead`.
std::string without_odd_spaces(std::string_view text, char instead = ' ');

/// An input over a copy of `bytes`, for trying a format on the head of a file.
Input input_from(Bytes bytes);

/// The length in bytes of the field separator at the start of `text`, which must not be empty, or
/// 0.
std::size_t separator_at(std::string_view text);

/// Whether `text` starts with a `#` comment. A spreadsheet's error value, such as "#N/A", stands
/// where a number should, and so does not count as one.
bool opens_comment(std::string_view text);

/// Yields the lines that hold something, as fields. Any line end will do; a comment runs from `#`;
/// spaces, tabs, commas and semicolons separate fields, and quotes around them are dropped.
class TextReader {
public:
    static constexpr std::size_t longest_line = 65536;

    explicit TextReader(Input input) : input_(as_utf8(std::move(input))) {}

    /// Moves to the next line with any fields; false at the end. Throws `Damage`.
    bool next();

    /// Like `next`, but first skips any title and header rows.
    bool first_record();

    /// Whether the current line is among the first few and is mostly words. Call it only before the
    /// first record.
    bool is_title();

    /// The fast path: passes whole lines straight from the buffer to `parse(scanner, index)`, up to
    /// `most` of them, and returns how many were parsed. It stops at a line for which `parse`
    /// returns false or does not reach the end. That line is left for `next`, which handles every
    /// form.
    template <class Parse>
    std::size_t parse_fast(std::size_t most, Parse parse) {
        skip_line_feed();
        std::size_t count = 0;
        // The searched stretch starts short, so that little work is wasted on a file that never
        // suits the fast path.
        for (std::size_t stretch = LineEnds::step; count < most;
             stretch = std::min(4 * stretch, LineEnds::longest)) {
            const Bytes bytes = input_.peek(LineEnds::longest + Scanner::reach);
            const auto ends = ends_.find(bytes.first(
                std::min(stretch, bytes.size() - std::min(bytes.size(), Scanner::reach))));
            const std::size_t before = count;
            const std::uint8_t* line = bytes.data();
            for (const std::uint16_t end : ends.first(std::min(ends.size(), most - count))) {
                Scanner scanner(line);
                if (!parse(scanner, count) || !scanner.ends_at(bytes.data() + end)) [[unlikely]] {
                    break;
                }
                line = bytes.data() + end + 1;
                ++count;
            }
            input_.consume(static_cast<std::size_t>(line - bytes.data()));
            if (ends.empty() || count - before < ends.size()) {
                break;
            }
        }
        line_number_ += count;
        return count;
    }

    std::string_view line() const { return line_; }
    std::uint64_t line_number() const { return line_number_; }

    /// The line without its comment.
    std::string_view text() const;

    /// The fields of the current line, which are valid until the reader moves on.
    const std::vector<std::string_view>& fields() const { return fields_; }

    /// Throws `Damage` that gives the line's number and quotes it.
    [[noreturn]] void refuse(std::string_view problem) const;

private:
    void skip_line_feed();
    bool next_line();
    void split();

    Input input_;
    LineEnds ends_;
    std::string_view line_;
    std::uint64_t line_number_ = 0;
    int titles_ = 0;
    bool after_return_ = false; // the last line ended in CR, so that an LF now belongs to it
    std::vector<std::string_view> fields_;
};

/// Parses up to 64 bits of hexadecimal in either case, with or without "0x".
std::optional<std::uint64_t> parse_hex(std::string_view field);

std::optional<std::uint64_t> parse_decimal(std::string_view field);
std::optional<std::int64_t> parse_integer(std::string_view field);

} // namespace strata
