/// Rows of text cells, from CSV as spreadsheets and people save it.
#pragma once

#include <strata/experiments/results/table.hpp>

namespace strata::labs {

/// Unlike a trace's or a table of numbers, its cells may hold `#`, quotes and several lines.
struct Spreadsheet {
    struct Line {
        Row cells; ///< as they were written, with their spaces
        std::size_t number = 0;

        /// Without the spaces at its ends, and the marks that make a spreadsheet keep it as text.
        /// Empty past the last.
        std::string cell(std::size_t column) const;
    };

    char delimiter = ',';
    std::vector<Line> rows; ///< those that hold anything

    /// The delimiter is a comma, a semicolon or a tab. Bytes that are not UTF-8 are Windows-1252.
    static Spreadsheet parse(std::string_view text);

    /// Throws `Error` for a file that is no text.
    static Spreadsheet read(const std::string& path, std::size_t most_bytes);
};

/// In UTF-8, with no control characters but tabs and line feeds.
std::string clean_text(std::string_view text);

/// In lower case, and with all but letters and digits left out.
std::string letters_of(std::string_view text);

/// What lies between any of the `marks`, but for empty parts.
Row parts_of(std::string_view text, std::string_view marks);

std::string joined(const Row& parts, std::string_view between);

} // namespace strata::labs
