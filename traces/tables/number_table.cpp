#include <strata/kernel/quantity.hpp>
#include <strata/traces/input/text_reader.hpp>
#include <strata/traces/tables/csv_reader.hpp>
#include <strata/traces/tables/number_table.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

namespace strata {
namespace {

constexpr std::size_t head_lines = 1000;
constexpr std::size_t most_titles = 8;
constexpr std::size_t most_values = 50'000'000;
constexpr std::size_t most_summaries = 4;
constexpr std::size_t every_column = ~std::size_t{0};

using Cells = std::vector<std::string_view>;

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

bool has_char(std::string_view text, char mark) {
    return text.find(mark) != std::string_view::npos;
}

/// Whether `mark` stands only between groups of thousands.
bool groups_thousands(std::string_view text, char mark) {
    for (std::size_t at = text.find(mark); at != text.npos; at = text.find(mark, at + 1)) {
        const std::size_t end = std::min(text.find_first_not_of("0123456789", at + 1), text.size());
        if (at == 0 || !is_digit(text[at - 1]) || end != at + 4) {
            return false;
        }
    }
    return true;
}

bool is_number(std::string_view cell) {
    return number_in(cell, '.') || number_in(cell, ',');
}

/// Whether the cell is a number with something attached, such as "950ms", "12%", "$5" or "<0.1".
bool is_marked_number(std::string_view cell) {
    const std::size_t first = cell.find_first_not_of("<>=~$+-.");
    if (first == cell.npos || !is_digit(cell[first]) || is_number(cell)) {
        return false;
    }
    const std::size_t end = std::min(cell.find_first_not_of("0123456789.,", first), cell.size());
    return std::ranges::none_of(cell.substr(end), is_digit) && (first > 0 || end < cell.size());
}

/// Whether the cell is a spreadsheet's error value, or a word that stands for no number.
bool is_missing_value(std::string_view cell) {
    constexpr std::array marks{"n/a", "na", "nan", "null", "none", "inf", "infinity", "?"};
    return cell.starts_with('#') || std::ranges::count(marks, lower_case(trim(cell))) > 0;
}

class ColumnReader {
public:
    ColumnReader(Input input, std::string column)
        : text_(std::move(input)), wanted_column_(std::move(column)) {}

    NumberColumn read() {
        read_head();
        choose_delimiter();
        choose_decimal_mark();
        note(titles_);
        choose_column();
        for (const Line& line : rows_) {
            take(line.text, line.number);
        }
        while (text_.next()) {
            take(text_.line(), text_.line_number());
        }
        if (result_.values.empty()) {
            throw Damage("that column holds no number");
        }
        return std::move(result_);
    }

private:
    struct Line {
        std::string text;
        std::uint64_t number;
    };

    /// The kinds of field in one of the first lines.
    struct RowShape {
        std::size_t fields = 0;
        std::size_t numbers = 0;
        bool spoilt = false; // some field is a marked number or a missing value

        bool has_words() const { return numbers < fields; }
    };

    /// Whether the row lists units, as "-,ms" does. Such a row may stand between the header and the
    /// data.
    static bool is_units_row(std::string_view row) {
        std::string rest = lower_case(row);
        std::erase_if(rest, [](char c) { return has_char("\"[]() ", c); });
        std::ranges::replace_if(
            rest, [](char c) { return c == ';' || c == '\t'; }, ',');
        constexpr std::array units{"", "-", "%", "ns", "us", "\u00b5s", "ms", "s", "sec", "min"};
        return std::ranges::all_of(cells_of(rest, ','), [&](std::string_view cell) {
            return std::ranges::count(units, cell) > 0;
        });
    }

    /// Whether `words` has a name for each of the several cells of `row`.
    static bool is_header_of(std::string_view words, std::string_view row) {
        return std::ranges::any_of(std::string_view(",;\t"), [&](char mark) {
            const Cells names = cells_of(words, mark);
            return names.size() > 1 && !names.back().empty() &&
                   names.size() == cells_of(row, mark).size();
        });
    }

    /// Whether row `index` has a bad value where a number belongs, and so is data and no title. The
    /// first row of a table may have headings such as "8KB" or "none".
    bool is_spoilt_data(const std::vector<RowShape>& shapes, std::size_t index) const {
        const RowShape& shape = shapes[index];
        const std::string& row = rows_[index].text;
        return shape.spoilt &&
               (shape.fields == 1 || (index > 0 && is_header_of(rows_[index - 1].text, row)) ||
                (shape.fields == shapes.back().fields &&
                 (has_char(row, '#') || lower_case(row).find("n/a") != std::string::npos)));
    }

    /// Reads the first lines, and separates titles and the header from the data. Data starts at the
    /// first row with numbers, unless that row starts with a word and either a header follows it or
    /// the last row read has no words.
    void read_head() {
        std::vector<RowShape> shapes;
        while (rows_.size() < head_lines && text_.next()) {
            const std::string_view line = text_.text();
            const std::size_t quotes = std::count(line.begin(), line.end(), '"');
            rows_.push_back(
                {std::string(quotes % 2 == 0 ? line : text_.line()), text_.line_number()});
            const Cells& fields = text_.fields();
            shapes.push_back({fields.size(),
                              static_cast<std::size_t>(std::ranges::count_if(fields, is_number)),
                              std::ranges::any_of(fields, is_marked_number) ||
                                  std::ranges::any_of(fields, is_missing_value)});
        }
        std::size_t first = 0;
        for (; first < std::min(most_titles, rows_.size()); ++first) {
            const bool starts_with_word = !is_digit(trim(rows_[first].text)[0]);
            const bool title = shapes[first].has_words() && !shapes.back().has_words() &&
                               starts_with_word && first + 1 < rows_.size() &&
                               !(first > 0 && shapes[first - 1].numbers == 0 &&
                                 is_header_of(rows_[first - 1].text, rows_[first].text));
            const bool above_header = starts_with_word && first + 2 < rows_.size() &&
                                      shapes[first + 1].numbers == 0 && !shapes[first + 1].spoilt &&
                                      is_header_of(rows_[first + 1].text, rows_[first + 2].text) &&
                                      !is_header_of(rows_[first + 1].text, rows_[first].text);
            if ((shapes[first].numbers > 0 && !title && !above_header) ||
                is_spoilt_data(shapes, first)) {
                break;
            }
        }
        if (first == rows_.size() ||
            (shapes[first].numbers == 0 && !is_spoilt_data(shapes, first))) {
            throw Damage("holds no numbers; give a text file with one on each line, or a table");
        }
        if (first > 0) {
            const std::size_t header =
                first - (first > 1 && is_units_row(rows_[first - 1].text) ? 2 : 1);
            header_ = rows_[header].text;
            // A header may be a row of data if it has a value in it, or another header above it.
            const bool doubtful = shapes[header].numbers > 0 || shapes[header].spoilt ||
                                  (header > 0 && is_header_of(rows_[header - 1].text, header_));
            note_titles(header + (doubtful ? 1 : 0));
        }
        rows_.erase(rows_.begin(), rows_.begin() + static_cast<std::ptrdiff_t>(first));
    }

    void note_titles(std::size_t count) {
        if (count > 0) {
            titles_ = fmt::format("line {}: {} {} taken for a title, and not for data",
                                  rows_[0].number, quote(trim(rows_[0].text)),
                                  count == 1 ? "was"
                                             : fmt::format("and the rows down to line {} were",
                                                           rows_[count - 1].number));
        }
    }

    void note(const std::string& warning) {
        result_.assumption += (result_.assumption.empty() || warning.empty() ? "" : "; ") + warning;
    }

    template <class Test>
    bool any_row(Test test) const {
        return std::any_of(rows_.begin(), rows_.end(),
                           [&](const Line& row) { return test(trim(row.text)); });
    }

    void choose_delimiter() {
        for (const char mark : {';', '\t'}) {
            if (any_row([&](std::string_view row) { return has_char(row, mark); })) {
                delimiter_ = mark;
                return;
            }
        }
        const auto width = [](std::string_view row) { return cells_of(row, ',').size(); };
        if (!any_row([&](std::string_view row) { return width(row) > 1; })) {
            return;
        }
        // Commas separate cells, unless every word is a number with a decimal comma.
        const bool could_be_decimals = !any_row([&](std::string_view row) {
            const Cells words = cells(row);
            return has_char(row, '"') ||
                   std::any_of(words.begin(), words.end(), [](std::string_view word) {
                       return has_char(word, ',') &&
                              (!number_in(word, ',') || has_char(word, '.') ||
                               !is_digit(word.back()));
                   });
        });
        const bool two_columns = width(header_) > 1 || wanted_column_ == "2" ||
                                 (rows_.size() > 2 && is_row_counter(0, ','));
        const bool ragged =
            any_row([&](std::string_view row) { return width(row) != width(rows_[0].text); });
        const bool leading_zero = any_row([](std::string_view row) {
            const std::size_t at = row.find(",0");
            return at != row.npos && at + 2 < row.size() && is_digit(row[at + 2]);
        });
        const bool sure = ragged || leading_zero || cells(rows_[0].text).size() > 1;
        if (!could_be_decimals || (two_columns && !sure)) {
            delimiter_ = ',';
        } else if (!sure && header_.empty()) {
            result_.assumption = "its commas were read as decimal commas; if they part two "
                                 "columns, give it a header row";
        }
    }

    void choose_decimal_mark() {
        DecimalMark mark;
        for (const Line& row : rows_) {
            for (const std::string_view cell : cells(row.text)) {
                mark.see(cell);
            }
        }
        decimal_ = mark.chosen();
        if (result_.assumption.empty()) {
            result_.assumption = mark.assumption();
        }
    }

    Cells cells(std::string_view row, char delimiter = 0) const {
        delimiter = delimiter == 0 ? delimiter_ : delimiter;
        Cells all = cells_of(row, delimiter);
        if (delimiter == ' ') {
            std::erase(all, "");
        }
        return all;
    }

    bool is_row_counter(std::size_t column, char delimiter = 0) const {
        std::optional<std::uint64_t> before;
        return std::all_of(rows_.begin(), rows_.end(), [&](const Line& row) {
            const Cells all = cells(row.text, delimiter);
            const auto number = column < all.size() ? parse_decimal(all[column]) : std::nullopt;
            const bool follows = number && (before ? *number == *before + 1 : *number <= 1);
            before = number;
            return follows;
        });
    }

    void choose_column() {
        std::vector<bool> numeric;
        for (const Line& row : rows_) {
            const Cells all = cells(row.text);
            numeric.resize(std::max(numeric.size(), all.size()));
            for (std::size_t i = 0; i < all.size(); ++i) {
                numeric[i] = numeric[i] || is_number(all[i]);
            }
        }
        width_ = numeric.size();
        const Cells names =
            width_ == 1 && delimiter_ == ' ' ? cells(header_, '\t') : cells(header_);
        std::vector<std::size_t> candidates;
        std::vector<std::string> shown;
        for (std::size_t i = 0; i < width_; ++i) {
            const std::string_view name = i < names.size() ? names[i] : "";
            if (!wanted_column_.empty() && (lower_case(name) == lower_case(trim(wanted_column_)) ||
                                            wanted_column_ == std::to_string(i + 1))) {
                candidates = {i};
                break;
            }
            if (numeric[i] && shown.size() < 12) {
                shown.push_back(name.empty() ? std::to_string(i + 1) : quote(name));
            }
            if (wanted_column_.empty() && numeric[i]) {
                candidates.push_back(i);
            }
        }
        if (candidates.size() > 1 && rows_.size() > 2 && is_row_counter(candidates[0])) {
            candidates.erase(candidates.begin());
        }
        if (candidates.size() == 1) {
            column_ = candidates[0];
            result_.name = column_ < names.size() ? names[column_] : "";
            if (wanted_column_.empty()) {
                note_column_with_units();
            }
        } else if (lower_case(wanted_column_) != "all" &&
                   (!wanted_column_.empty() || rows_.size() != 1)) {
            shown.emplace_back("\"all\"");
            throw Damage(fmt::format("{}; choose the column {}",
                                     wanted_column_.empty()
                                         ? "has several columns of numbers"
                                         : "has no column " + quote(wanted_column_),
                                     alternatives(shown)));
        }
    }

    /// A column such as "950ms" is passed over as text, though it may be the one that was meant.
    void note_column_with_units() {
        const Cells first = cells(rows_[0].text);
        for (std::size_t i = 0; i < first.size(); ++i) {
            if (i != column_ && is_marked_number(first[i])) {
                note(fmt::format("column {} was ignored, since {} is not a plain number", i + 1,
                                 quote(first[i])));
                return;
            }
        }
    }

    void note_skipped_line(std::uint64_t line, std::string_view reason) {
        note(fmt::format("line {} was left out, {}", line, reason));
    }

    void take(std::string_view row, std::uint64_t line) {
        const Cells all = cells(row);
        if (all.size() > 1 && is_summary(all[0]) && !result_.values.empty() &&
            ++summaries_ <= most_summaries) {
            note_skipped_line(line, "as it sums up the others");
            return;
        }
        if (column_ != every_column &&
            (delimiter_ == ' ' ? all.size() != width_
                               : all.size() > width_ && !all[width_].empty())) {
            throw Damage(fmt::format("line {}: {} has {} cells, where the table has {}", line,
                                     quote(row), all.size(), width_));
        }
        if (column_ != every_column) {
            // A column may end before the others. An empty cell in its middle is reported, since
            // leaving it out misaligns the rows.
            if (column_ >= all.size() || all[column_].empty()) {
                first_empty_line_ = first_empty_line_ == 0 && std::ranges::any_of(all, is_number)
                                        ? line
                                        : first_empty_line_;
            } else if (first_empty_line_ != 0 && !std::exchange(empty_line_reported_, true)) {
                note_skipped_line(first_empty_line_,
                                  "like any other whose cell in that column is empty");
            }
        }
        for (std::size_t i = 0; i < all.size(); ++i) {
            if ((column_ != every_column && i != column_) || all[i].empty()) {
                continue;
            }
            const std::optional<double> value = number_in(all[i], decimal_);
            if (!value || std::abs(*value) > 1e100) {
                throw Damage(fmt::format("line {}: {} is not a number with a decimal {}; correct "
                                         "it, or put # before the line",
                                         line, quote(all[i]), decimal_ == '.' ? "point" : "comma"));
            }
            result_.values.push_back(*value);
        }
        if (result_.values.size() > most_values) {
            throw Damage(
                fmt::format("line {}: there are more than 50 million values; use a part", line));
        }
    }

    TextReader text_;
    std::string wanted_column_;
    std::string header_;
    std::string titles_;     // the warning about the rows above the data, if any
    std::vector<Line> rows_; // the first rows, from which the layout is detected
    char delimiter_ = ' ';
    char decimal_ = '.';
    std::size_t width_ = 0;
    std::size_t summaries_ = 0;
    std::uint64_t first_empty_line_ = 0; // the first line with no value
    bool empty_line_reported_ = false;   // a value has followed that line
    std::size_t column_ = every_column;
    NumberColumn result_;
};

} // namespace

std::optional<double> number_in(std::string_view cell, char decimal) {
    const char thousands = decimal == '.' ? ',' : '.';
    std::string text = without_odd_spaces(cell.substr(cell.starts_with('+') ? 1 : 0), thousands);
    if (text.starts_with("\u2212")) {
        text.replace(0, 3, "-");
    }
    if (!groups_thousands(text, thousands) ||
        (has_char(text, thousands) && text.starts_with('0')) || has_char(text, '/')) {
        return std::nullopt;
    }
    std::erase(text, thousands);
    std::replace(text.begin(), text.end(), ',', '.');
    return parse_real(text);
}

bool is_summary(std::string_view cell) {
    std::string word = lower_case(cell.substr(0, cell.find_first_of("([")));
    std::erase_if(word, [](unsigned char c) { return std::isalnum(c) == 0; });
    constexpr std::array names{"total", "totals", "grandtotal", "sum", "average", "mean"};
    return std::find(names.begin(), names.end(), word) != names.end();
}

void DecimalMark::see(std::string_view cell) {
    const auto with_point = number_in(cell, '.');
    const auto with_comma = number_in(cell, ',');
    point_ |= with_point && !with_comma;
    comma_ |= with_comma && !with_point;
    if (with_point && with_comma && has_char(cell, ',')) {
        ambiguous_cell_ = cell;
    }
}

std::string DecimalMark::assumption() const {
    return point_ || comma_ || ambiguous_cell_.empty()
               ? ""
               : "the comma in " + quote(ambiguous_cell_) +
                     " was read as a decimal comma; if it groups thousands, take it out";
}

NumberColumn read_number_column(const std::string& path, const std::string& column) {
    FileState state;
    try {
        NumberColumn result = ColumnReader(unwrap(open_file(path, state)).input, column).read();
        if (!result.assumption.empty()) {
            result.assumption = display_name(path) + ": " + result.assumption;
        }
        return result;
    } catch (const Damage& damage) {
        throw Error(fmt::format("{}: {}", display_name(path), damage.what()));
    }
}

} // namespace strata
