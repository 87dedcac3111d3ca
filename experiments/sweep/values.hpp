/// The lists and ranges of values that a key is varied over.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace strata::sweep {

/// Splits at the commas outside brackets. An item that is wholly in square brackets or in quotes
/// loses them.
std::vector<std::string> split_list(std::string_view text);

/// The first value of a range; anything else as it is.
std::string first_value(const std::string& item);

/// The values of FIRST..LAST, which doubles, FIRST..LASTxFACTOR or FIRST..LAST+STEP; anything else
/// is one value. `is_size` says whether the key reads K as 1024. Throws `Error`, after `place`.
std::vector<std::string> values_of(const std::string& item, const std::string& place,
                                   const std::function<bool()>& is_size,
                                   std::vector<std::string>& warnings);

} // namespace strata::sweep
