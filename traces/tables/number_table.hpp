/// A column of measurements, from a table as people and spreadsheets save it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace strata {

/// Parses a cell as a number. `decimal` is a point or a comma, and the other of the two may group
/// thousands.
std::optional<double> number_in(std::string_view cell, char decimal);

/// Whether a row that opens with `cell` sums up the others: "Total", "Average:".
bool is_summary(std::string_view cell);

/// Tells from a table's cells whether it has decimal points or decimal commas.
class DecimalMark {
public:
    void see(std::string_view cell);

    char chosen() const { return !point_ && (comma_ || !ambiguous_cell_.empty()) ? ',' : '.'; }
    /// A warning for the user if the cells allow either mark; otherwise empty.
    std::string assumption() const;

private:
    bool point_ = false;
    bool comma_ = false;
    std::string ambiguous_cell_;
};

struct NumberColumn {
    std::vector<double> values;
    std::string name;       ///< from the header, if there is one
    std::string assumption; ///< what was taken for granted where the file could be read two ways
};

/// `column` is a name in the header, a number from 1, or "all" for every cell, row by row. It may
/// be empty if there is one row, or one column of numbers besides a row count. The file may be
/// compressed, and "-" is standard input. Throws `Error`.
NumberColumn read_number_column(const std::string& path, const std::string& column = {});

} // namespace strata
