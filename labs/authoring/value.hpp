/// What a name in a lab stands for: a number or a text.
#pragma once

#include <map>
#include <string>
#include <variant>

namespace strata::labs {

/// The empty text stands for "none".
using Value = std::variant<double, std::string>;
using Values = std::map<std::string, Value, std::less<>>;

/// Formats a value. `style` is empty, hex, size, count, percent or a number of decimals. Throws
/// `Error`.
std::string shown(const Value& value, std::string_view style = {});

} // namespace strata::labs
