#include <strata/traces/input/text_reader.hpp>
#include <strata/traces/tables/csv_reader.hpp>

#include <algorithm>

namespace strata {
namespace {

/// Drops the spaces and quotes around a cell. A leading comma stays, since it may be a decimal one.
std::string_view trim_data_cell(std::string_view cell) {
    constexpr std::string_view no_break_space = "\xc2\xa0";
    for (std::size_t length = 0;
         !cell.empty() && cell[0] != ',' && (length = separator_at(cell)) > 0;) {
        cell.remove_prefix(length);
    }
    cell = cell.substr(0, cell.find_last_not_of(" \t\"") + 1);
    cell.remove_suffix(cell.ends_with(no_break_space) ? no_break_space.size() : 0);
    return cell;
}

} // namespace

std::vector<std::string_view> CsvReader::read_row() {
    quoted_cells_.clear();
    std::vector<std::string_view> cells{take_cell()};
    while (rest_.starts_with(delimiter_)) {
        rest_.remove_prefix(1);
        cells.push_back(take_cell());
    }
    // What is left of the line is a comment, if anything.
    const std::size_t line_feed = rest_.find('\n');
    rest_.remove_prefix(line_feed == std::string_view::npos ? rest_.size() : line_feed + 1);
    ++line_number_;
    return cells;
}

/// Leaves `rest_` at the delimiter, line feed or comment that ends the cell.
std::string_view CsvReader::take_cell() {
    const bool is_data = dialect_ == Dialect::data;
    if (std::string cell; !is_data && take_quoted_cell(cell)) {
        line_number_ += static_cast<std::size_t>(std::ranges::count(cell, '\n'));
        return quoted_cells_.emplace_front(std::move(cell));
    }
    std::size_t length = 0;
    for (bool quoted = false; length < rest_.size() && rest_[length] != '\n'; ++length) {
        const char next = rest_[length];
        if (!quoted && (next == delimiter_ ||
                        (is_data && next == '#' && opens_comment(rest_.substr(length))))) {
            break;
        }
        quoted ^= is_data && next == '"';
    }
    const std::string_view cell = rest_.substr(0, length);
    rest_.remove_prefix(length);
    return is_data ? trim_data_cell(cell) : cell;
}

/// Takes nothing and returns false unless the cell both starts and ends with a quote. A stray quote
/// then stays plain text, and does not swallow the rows below it.
bool CsvReader::take_quoted_cell(std::string& cell) {
    std::size_t at = rest_.find_first_not_of(' ');
    if (at == std::string_view::npos || rest_[at] != '"') {
        return false;
    }
    for (++at; at < rest_.size(); ++at) {
        if (rest_[at] == '"' && !rest_.substr(++at).starts_with('"')) {
            at = std::min(rest_.find_first_not_of(' ', at), rest_.size());
            if (at < rest_.size() && rest_[at] != delimiter_ && rest_[at] != '\n') {
                return false;
            }
            rest_.remove_prefix(at);
            return true;
        }
        cell += rest_[at];
    }
    return false;
}

} // namespace strata
