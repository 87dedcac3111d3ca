/// Splits CSV text into rows of cells, for traces, tables of numbers, rosters and answer sheets.
#pragma once

#include <forward_list>
#include <string>
#include <string_view>
#include <vector>

namespace strata {

/// No text is an error to this reader: it is for the caller to judge the cells.
class CsvReader {
public:
    enum class Dialect {
        /// For numbers and names. A `#` outside quotes starts a comment, any pair of quotes
        /// protects
        /// the delimiters between them, and a cell loses the spaces and quotes at its ends.
        data,
        /// For text that people type, after RFC 4180. A quoted cell may hold line feeds, and `""`
        /// for a quote. Any other cell is kept as written, with its spaces, `#` and stray quotes.
        free_text
    };

    /// Lines end in a line feed alone. `text` must outlive the reader.
    CsvReader(std::string_view text, char delimiter, Dialect dialect)
        : rest_(text), delimiter_(delimiter), dialect_(dialect) {}

    bool at_end() const { return rest_.empty(); }

    /// The line on which the next row starts, counted from 1.
    std::size_t line_number() const { return line_number_; }

    /// Returns at least one cell. The cells point into the text, except quoted `free_text` cells,
    /// which are valid until the next call.
    std::vector<std::string_view> read_row();

private:
    std::string_view take_cell();
    bool take_quoted_cell(std::string& cell);

    std::string_view rest_;
    char delimiter_;
    Dialect dialect_;
    std::size_t line_number_ = 1;
    std::forward_list<std::string> quoted_cells_; // a list, so that adding one moves no other
};

/// The cells of a single line in the `data` dialect.
inline std::vector<std::string_view> cells_of(std::string_view line, char delimiter) {
    return CsvReader(line, delimiter, CsvReader::Dialect::data).read_row();
}

} // namespace strata
