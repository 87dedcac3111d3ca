/// A whole CSV file of text cells, as spreadsheets and people save it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace strata {

/// Unlike the cells of a trace or a table of numbers, these may hold `#`, quotes and line feeds.
struct Spreadsheet {
    struct Line {
        std::vector<std::string> cells; ///< as written, with their spaces
        std::size_t number = 0;

        /// The cell without the spaces at its ends, and without the `'` or `="..."` that makes a
        /// spreadsheet keep it as text. A column past the last one is empty.
        std::string cell(std::size_t column) const;
    };

    char delimiter = ',';
    std::vector<Line> rows; ///< without the blank ones

    /// The delimiter is a comma, a semicolon or a tab. Bytes that are not UTF-8 are Windows-1252.
    static Spreadsheet parse(std::string_view text);

    /// Throws `Error` for a file that is not text.
    static Spreadsheet read(const std::string& path, std::size_t most_bytes);
};

/// Converts `text` to UTF-8, and drops all control characters but tabs and line feeds.
std::string clean_text(std::string_view text);

} // namespace strata
