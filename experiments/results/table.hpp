/// Rows of text as aligned columns, CSV or JSON.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace strata {

using Row = std::vector<std::string>;

/// `alignment` has an `l` or an `r` for each column.
std::string aligned(const std::vector<Row>& rows, std::string_view alignment,
                    std::string_view indent = {});

/// A row of # for a share of 1 or less.
std::string bar(double share);

/// One line. Text that a spreadsheet would take for a formula gets an apostrophe in front.
std::string csv_line(const Row& row);

/// A JSON string. Bytes that are not UTF-8 are replaced.
std::string json_string(std::string_view text);

/// A JSON object, on one line, of `values` under `names`. Those under the names in `unquoted`
/// are numbers or truth values, or if empty null.
std::string json_object(const Row& names, const Row& values, const Row& unquoted = {});

} // namespace strata
