#include <strata/kernel/quantity.hpp>
#include <strata/system/os/table.hpp>
#include <strata/system/os/time_unit.hpp>
#include <strata/traces/input/text_reader.hpp>
#include <strata/traces/tables/csv_reader.hpp>
#include <strata/traces/tables/number_table.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <filesystem>

namespace strata::os {
namespace {

constexpr std::size_t most_titles = 8;
constexpr std::size_t most_bytes = std::size_t{32} << 20;
constexpr std::size_t most_columns = 256;
constexpr std::size_t longest_name = 40;

/// "Arrival Time (ms)" as "arrival".
std::string plain_heading(std::string_view heading) {
    heading = heading.substr(0, heading.find_first_of("(["));
    std::string plain = lower_case(without_time_unit(heading));
    std::erase_if(plain, [](unsigned char c) { return std::isalnum(c) == 0; });
    if (const std::size_t at = plain.find("time"); at != plain.npos && plain != "time") {
        plain.erase(at, 4);
    }
    return plain;
}

/// Whether a word of a header that spaces part belongs to the heading before it.
bool continues_heading(std::string_view before, std::string_view word) {
    const std::string plain = plain_heading(word);
    const std::string first = plain_heading(before);
    return plain.empty() || plain == "time" || plain == "id" || plain == "name" || plain == "in" ||
           (find_time_unit(word) != nullptr && !first.empty()) ||
           (plain == "burst" && (first == "cpu" || first == "io"));
}

bool is_rule(std::string_view line) {
    return line.find_first_not_of("-=+|:` \t") == line.npos;
}

bool is_utf8(std::string_view text) {
    int due = 0;
    for (const unsigned char byte : text) {
        const int ones = std::countl_one(byte);
        if ((ones == 1) != (due > 0) || ones > 4) {
            return false;
        }
        due = ones > 1 ? ones - 1 : due - ones;
    }
    return due == 0;
}

bool only_repeats(const std::vector<std::string_view>& fields,
                  const std::vector<std::string>& words) {
    std::size_t count = 0;
    for (const std::string_view field : fields) {
        if (field != "|" &&
            (words.empty() || lower_case(field) != lower_case(words[count++ % words.size()]))) {
            return false;
        }
    }
    return true;
}

} // namespace

std::vector<std::string_view> words_of(std::string_view cell) {
    constexpr std::string_view blanks = " \t;\"";
    std::vector<std::string_view> words;
    for (std::size_t at = 0; (at = cell.find_first_not_of(blanks, at)) != cell.npos;) {
        std::string_view word = cell.substr(at, cell.find_first_of(blanks, at) - at);
        at += word.size();
        word.remove_suffix(word.ends_with(',') ? 1 : 0);
        if (!word.empty()) {
            words.push_back(word);
        }
    }
    return words;
}

Table::Table(ModelSource& source, const std::string& key, const std::string& value, TableForm form)
    : form_(std::move(form)), place_(source.parameters.place_of(key) + key),
      warnings_(source.warnings) {
    const bool written_out = value.find('\n') != value.npos;
    const std::string path = written_out ? "" : source.locate(value);
    if (std::error_code unused;
        !written_out && path != "-" && !std::filesystem::exists(path, unused)) {
        refuse(fmt::format("there is no file {}; name a CSV file, or write the table between "
                           "\"\"\" marks with a line for each row",
                           quote(value)));
    }
    place_ = written_out ? place_ : display_name(path);
    FileState state;
    try {
        TextReader text(written_out ? input_from(as_bytes(value))
                                    : unwrap(open_file(path, state)).input);
        read_lines(text);
    } catch (const Damage& damage) {
        refuse(damage.what());
    }
    if (layout_.empty()) {
        refuse("has no header row that names its columns; begin it with one like " + form_.example);
    }
    if (rows_.empty()) {
        refuse("has a header and no rows; add some");
    }
    warn_of_unheaded_cells();
    DecimalMark mark;
    for (const Row& row : rows_) {
        for (std::size_t i = 0; i < layout_.size(); ++i) {
            if (layout_[i] == ignored) {
                continue;
            }
            for (const std::string_view word : words_of(row.cells[i])) {
                mark.see(word);
            }
        }
    }
    decimal_ = mark.chosen();
    if (!mark.assumption().empty()) {
        warn(mark.assumption());
    }
}

/// A cell after a heading belongs to that heading or is refused, so only the cells before the first
/// heading can be lost.
void Table::warn_of_unheaded_cells() const {
    for (std::size_t i = 0; headings_[i].empty(); ++i) {
        if (std::ranges::any_of(rows_, [&](const Row& row) { return !row.cells[i].empty(); })) {
            warn("a column with no heading is not used; give it one if it matters");
            return;
        }
    }
}

void Table::read_lines(TextReader& text) {
    std::vector<Row> title;
    bool utf8 = true;
    std::size_t summaries = 0;
    for (std::size_t titles = 0, bytes = 0; titles <= most_titles && text.next();) {
        const bool in_quotes = std::count(text.text().begin(), text.text().end(), '"') % 2 != 0;
        const std::string_view line = in_quotes ? text.line() : text.text(); // then # is no comment
        Row row{{std::string(line)}, std::string(trim(line)), text.line_number()};
        if (layout_.empty()) {
            if (!take_header(row)) {
                ++titles;
                title.insert(title.end(), is_rule(line) ? 0 : 1, row);
            } else if (!title.empty()) {
                warn(fmt::format("line {}: {}{} left out, as a title above the header",
                                 title[0].line, quote(title[0].text),
                                 title.size() > 1
                                     ? fmt::format(" and {} more were", title.size() - 1)
                                     : " was"));
            }
        } else if (is_summary(text.fields()[0]) && !rows_.empty() && ++summaries <= most_titles) {
            warn(fmt::format("line {}: {} was left out, as a sum of the other rows", row.line,
                             quote(row.text)));
        } else if (!is_rule(line) &&
                   !(rows_.empty() && only_repeats(text.fields(), form_.subheadings))) {
            if (utf8 && !is_utf8(line)) {
                utf8 = false;
                warn(fmt::format(
                    "line {} is not UTF-8, so its names may show wrongly; save the table as UTF-8",
                    row.line));
            }
            take_row(std::move(row));
        }
        bytes += line.size();
        if (bytes > most_bytes || rows_.size() > form_.most_rows) {
            refuse(fmt::format("has more than {} rows or 32 MiB; use a part of it",
                               format_count(form_.most_rows)));
        }
    }
}

std::size_t Table::column_named(std::string_view heading) const {
    const std::string plain = plain_heading(heading);
    const std::string unnumbered = plain.substr(0, plain.find_last_not_of("0123456789") + 1);
    for (std::size_t i = 0; i < form_.columns.size(); ++i) {
        const Column& column = form_.columns[i];
        if (std::count(column.names.begin(), column.names.end(),
                       column.repeats ? unnumbered : plain) > 0) {
            return i;
        }
    }
    return ignored;
}

std::vector<std::string> Table::split(std::string_view line) const {
    std::string text(line);
    for (std::size_t at = 0; (at = text.find("\xc2\xa0", at)) != text.npos;) {
        text.replace(at, 2, " ");
    }
    if (delimiter_ == ' ') {
        std::replace(text.begin(), text.end(), '\t', ' ');
    }
    std::vector<std::string> cells;
    for (const std::string_view cell : cells_of(text, delimiter_)) {
        if (delimiter_ != ' ' || !cell.empty()) {
            cells.emplace_back(cell);
        }
    }
    return cells;
}

/// The header is the first line that names two columns or a required one, and is not prose.
bool Table::take_header(const Row& line) {
    const std::size_t mark = line.text.find_first_of(";|,");
    const bool tabbed = line.text.find('\t') != line.text.npos &&
                        line.text.find("\t\t") == line.text.npos; // several only line it up
    delimiter_ = line.text.find(';') != line.text.npos ? ';'
                 : mark != line.text.npos              ? line.text[mark]
                 : tabbed                              ? '\t'
                                                       : ' ';
    std::vector<std::string> headings;
    for (const std::string& cell : split(line.cells[0])) {
        if (delimiter_ == ' ' && !headings.empty() && continues_heading(headings.back(), cell)) {
            headings.back() += " " + cell;
        } else {
            headings.push_back(cell);
        }
    }
    const auto count = [&](auto test) {
        return std::count_if(headings.begin(), headings.end(), test);
    };
    const auto known =
        count([&](const std::string& each) { return column_named(each) != ignored; });
    const auto all = count([](const std::string& each) { return !each.empty(); });
    const auto required = count([&](const std::string& each) {
        return column_named(each) != ignored && form_.columns[column_named(each)].required;
    });
    const bool prose = delimiter_ == ' ' && all > known + (known > 1 ? 1 : 0);
    if ((known < 2 && required == 0) || prose || headings.size() > most_columns) {
        return false;
    }
    std::vector<std::string> names;
    names.reserve(form_.columns.size());
    for (const Column& column : form_.columns) {
        names.push_back(column.names[0]);
    }
    for (const std::string& heading : headings) {
        const std::size_t column = column_named(heading);
        if (column != ignored && has(column) && !form_.columns[column].repeats) {
            refuse(line, fmt::format("has two columns for the {}; keep one", names[column]));
        }
        if (column == ignored && !heading.empty()) {
            if (const std::string guess = suggestion(plain_heading(heading), names);
                !guess.empty()) {
                refuse(line, "has the unknown column " + quote(heading) + guess);
            }
            warn(fmt::format("the column {} is not used; it is none of {}", quote(heading),
                             alternatives(names)));
        }
        layout_.push_back(column);
        headings_.push_back(heading);
    }
    check_header(line);
    return true;
}

void Table::check_header(const Row& line) const {
    for (std::size_t i = 0; i < form_.columns.size(); ++i) {
        if (form_.columns[i].required && !has(i)) {
            refuse(line, fmt::format("has no column {}; write a header like {}",
                                     quote(form_.columns[i].names[0]), form_.example));
        }
    }
}

bool Table::is_list(std::size_t position) const {
    return layout_[position] != ignored && form_.columns[layout_[position]].list;
}

/// Where only spaces part the cells, the lists have equal shares of the spare words.
std::vector<std::string> Table::share_out(const Row& row,
                                          const std::vector<std::string>& words) const {
    std::size_t lists = 0;
    for (std::size_t i = 0; i < layout_.size(); ++i) {
        lists += is_list(i) ? 1 : 0;
    }
    const std::size_t spare = words.size() - std::min(words.size(), layout_.size());
    if (spare > 0 && (lists == 0 || spare % lists != 0)) {
        refuse(row, fmt::format("has {} words, which do not fit the {} columns; mend it, or part "
                                "the cells of every row with commas",
                                words.size(), layout_.size()));
    }
    std::vector<std::string> cells;
    for (std::size_t next = 0; next < words.size();) {
        const std::size_t more = spare > 0 && is_list(cells.size()) ? spare / lists : 0;
        cells.push_back(words[next++]);
        for (std::size_t i = 0; i < more; ++i) {
            cells.back() += " " + words[next++];
        }
    }
    return cells;
}

void Table::take_row(Row row) {
    row.cells = split(row.cells[0]);
    if (delimiter_ == ' ') {
        row.cells = share_out(row, row.cells);
    }
    const auto too_many = [&] {
        refuse(row, fmt::format("has a cell under no heading; {}",
                                delimiter_ == ',' ? "write decimals with a point, and part the "
                                                    "items of a list with spaces"
                                                  : "take it out, or add to the header"));
    };
    for (; row.cells.size() > layout_.size(); row.cells.pop_back()) {
        if (!row.cells.back().empty()) {
            too_many();
        }
    }
    row.cells.resize(layout_.size());
    // A heading that a spreadsheet merged stands over the first of its cells.
    for (std::size_t i = 0, headed = ignored; i < layout_.size(); ++i) {
        if (row.cells[i] == "-") {
            row.cells[i].clear();
        }
        if (!headings_[i].empty()) {
            headed = i;
        } else if (headed != ignored && !row.cells[i].empty()) {
            if (!is_list(headed) || form_.columns[layout_[headed]].repeats) {
                too_many();
            }
            row.cells[headed] += " " + row.cells[i];
        }
    }
    rows_.push_back(std::move(row));
}

bool Table::has(std::size_t column) const {
    return std::count(layout_.begin(), layout_.end(), column) > 0;
}

std::string_view Table::cell(const Row& row, std::size_t column) const {
    const auto found = std::find(layout_.begin(), layout_.end(), column);
    return found == layout_.end() ? std::string_view() : row.cells[found - layout_.begin()];
}

double Table::number(const Row& row, std::string_view word, std::string_view what) const {
    if (word.empty()) {
        refuse(row, fmt::format("has no {}; fill it in, or put # before the line", what));
    }
    const std::optional<double> value =
        word.ends_with('%') ? std::nullopt : number_in(word, decimal_);
    if (!value) {
        refuse(row, fmt::format("has {} for its {}; write a plain number, with a decimal {} and no "
                                "unit",
                                quote(word), what, decimal_ == '.' ? "point" : "comma"));
    }
    return *value + 0.0; // no negative zero
}

std::int64_t Table::whole(const Row& row, std::string_view word, std::string_view what,
                          std::int64_t least, std::int64_t most) const {
    const double value = number(row, word, what);
    if (value != std::floor(value) || value < static_cast<double>(least) ||
        value > static_cast<double>(most)) {
        refuse(row, fmt::format("has {} for its {}; write a whole number from {} to {}",
                                quote(word), what, least, most));
    }
    return static_cast<std::int64_t>(value);
}

std::string Table::name(const Row& row, std::size_t column, std::string_view what) const {
    const std::string_view text = cell(row, column);
    if (text.empty() || text.size() > longest_name ||
        std::any_of(text.begin(), text.end(),
                    [](unsigned char c) { return c < ' ' || c == 0x7f; })) {
        refuse(row, fmt::format("needs a name for its {}, of 1 to {} printable characters", what,
                                longest_name));
    }
    return std::string(text);
}

void Table::refuse(const Row& row, std::string_view problem) const {
    refuse(fmt::format("line {}: {} {}", row.line, quote(row.text), problem));
}

void Table::warn(std::string_view words) const {
    warnings_.push_back(fmt::format("{}: {}", place_, words));
}

void Table::refuse(std::string_view problem) const {
    throw Error(fmt::format("{}: {}", place_, problem));
}

} // namespace strata::os
