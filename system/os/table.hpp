/// A table with named columns, written in a model file or saved by a spreadsheet.
#pragma once

#include <strata/system/config/model_source.hpp>

namespace strata {
class TextReader;
} // namespace strata

namespace strata::os {

struct Column {
    /// The first is the usual one. In lower case, with no spaces and without the word "time".
    std::vector<std::string> names;
    bool required = false;
    bool list = false;    ///< a cell may hold several words
    bool repeats = false; ///< there may be several, perhaps numbered
};

struct TableForm {
    std::vector<Column> columns;
    std::string example; ///< of a header, for messages
    std::size_t most_rows = 0;
    /// A line under the header that has just these words, once or more, is a part of the header.
    std::vector<std::string> subheadings;
};

class Table {
public:
    struct Row {
        std::vector<std::string> cells; ///< one for each of `layout`
        std::string text;
        std::uint64_t line = 0;
    };

    /// `value`, that of `key`, is the table itself if it has several lines, and else a file's name.
    /// Throws `Error`.
    Table(ModelSource& source, const std::string& key, const std::string& value, TableForm form);

    const std::vector<Row>& rows() const { return rows_; }
    /// For each cell of a row, its column in the form; `ignored` if it has none.
    const std::vector<std::size_t>& layout() const { return layout_; }
    static constexpr std::size_t ignored = ~std::size_t{0};

    /// For each cell of a row, its heading as it was written.
    const std::vector<std::string>& headings() const { return headings_; }
    bool has(std::size_t column) const;
    /// Empty if the table lacks that column.
    std::string_view cell(const Row& row, std::size_t column) const;

    /// These three throw `Error`, and call the value `what` in it.
    double number(const Row& row, std::string_view word, std::string_view what) const;
    std::int64_t whole(const Row& row, std::string_view word, std::string_view what,
                       std::int64_t least, std::int64_t most) const;
    /// Short, and safe to show.
    std::string name(const Row& row, std::size_t column, std::string_view what) const;

    [[noreturn]] void refuse(const Row& row, std::string_view problem) const;
    [[noreturn]] void refuse(std::string_view problem) const;
    void warn(std::string_view words) const;

private:
    void read_lines(TextReader& text);
    void warn_of_unheaded_cells() const;
    std::size_t column_named(std::string_view heading) const;
    std::vector<std::string> split(std::string_view line) const;
    bool take_header(const Row& line);
    void check_header(const Row& line) const;
    bool is_list(std::size_t position) const;
    std::vector<std::string> share_out(const Row& row, const std::vector<std::string>& words) const;
    void take_row(Row row);

    TableForm form_;
    std::string place_;
    std::vector<std::string>& warnings_;
    char delimiter_ = ' ';
    char decimal_ = '.';
    std::vector<std::size_t> layout_;
    std::vector<std::string> headings_;
    std::vector<Row> rows_;
};

/// The words of a cell, which spaces part, with or without a comma or a semicolon.
std::vector<std::string_view> words_of(std::string_view cell);

} // namespace strata::os
