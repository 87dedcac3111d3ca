/// The unit of time that a column's heading names, as in "Burst (ms)" or "arrival_s".
#pragma once

#include <string_view>

namespace strata::os {

struct TimeUnit {
    std::string_view symbol;
    double nanoseconds; ///< 0 for a unit of no fixed length, such as the cycle
};

/// Finds a unit by its symbol or its name, in any letter case. Returns null for any other word.
const TimeUnit* find_time_unit(std::string_view word);

/// The unit is the heading's last word, unless that is its only one. Returns null if there is none.
const TimeUnit* time_unit_in(std::string_view heading);

/// "Burst in ms" as "Burst".
std::string_view without_time_unit(std::string_view heading);

} // namespace strata::os
