/// The one reader of text, which makes a file as people really save it look like a clean one.
#pragma once

#include <strata/traces/input/input.hpp>

#include <vector>

namespace strata {

/// `input` as UTF-8 with no byte-order mark; UTF-16 is converted, marked or not.
Input as_utf8(Input input);

/// A whole small text file as UTF-8. Throws `Error`.
std::string read_text_file(const std::string& path, std::size_t most_bytes);

/// An input over a copy of `bytes`, for trying a format on the head of a file.
Input input_from(Bytes bytes);

/// Yields the lines that hold something, as fields. Any line end will do; a comment runs from `#`;
/// spaces, tabs, commas and semicolons separate fields, and quotes around them are dropped.
class TextReader {
public:
    static constexpr std::size_t longest_line = 65536;

    explicit TextReader(Input input) : input_(as_utf8(std::move(input))) {}

    /// Moves to the next line with any fields; false at the end. Throws `Damage`.
    bool next();

    /// As `next`, but first passes over title and header rows: those of which at least half the
    /// fields are words.
    bool first_record();

    /// Valid until the reader moves.
    const std::vector<std::string_view>& fields() const { return fields_; }

    /// Throws `Damage` that gives the line's number and quotes it.
    [[noreturn]] void refuse(std::string_view problem) const;

private:
    bool next_line();
    void split();

    Input input_;
    std::string_view line_;
    std::uint64_t line_number_ = 0;
    bool after_return_ = false; // the last line ended in CR, so that an LF now belongs to it
    std::vector<std::string_view> fields_;
};

/// Hexadecimal in either case, with or without "0x", of up to 64 bits.
std::optional<std::uint64_t> parse_hex(std::string_view field);

std::optional<std::int64_t> parse_integer(std::string_view field);

} // namespace strata
