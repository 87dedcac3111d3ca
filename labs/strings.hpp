/// Splits, joins and normalises the short texts of labs: headings, answers and lists of names.
#pragma once

#include <strata/experiments/results/table.hpp>

namespace strata::labs {

/// The letters and digits of `text`, in lower case.
std::string letters_of(std::string_view text);

/// Splits `text` at each of the characters in `marks`, and drops the empty parts.
Row parts_of(std::string_view text, std::string_view marks);

std::string joined(const Row& parts, std::string_view between);

} // namespace strata::labs
