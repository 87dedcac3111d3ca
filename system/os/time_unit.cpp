#include <strata/kernel/quantity.hpp>
#include <strata/system/os/time_unit.hpp>

#include <array>
#include <utility>

namespace strata::os {
namespace {

struct NamedTimeUnit {
    TimeUnit unit;
    std::string_view names; // each between two spaces
};

constexpr auto time_units = std::to_array<NamedTimeUnit>({
    {{"ns", 1}, " ns nsec nsecs nanos nanosecond nanoseconds "},
    {{"us", 1e3}, " us \u00b5s \u03bcs usec usecs \u00b5sec micros microsecond microseconds "},
    {{"ms", 1e6}, " ms msec msecs millis millisec millisecond milliseconds "},
    {{"s", 1e9}, " s sec secs second seconds "},
    {{"min", 60e9}, " min mins minute minutes "},
    {{"h", 3600e9}, " h hr hrs hour hours "},
    {{"days", 86400e9}, " day days "},
    {{"cycles", 0}, " cycle cycles "},
    {{"ticks", 0}, " tick ticks jiffies "},
});

/// Splits a heading into its last word and what stands before that word.
std::pair<std::string_view, std::string_view> split_last_word(std::string_view heading) {
    constexpr std::string_view marks = " _-/,.()[]";
    heading = heading.substr(0, heading.find_last_not_of(marks) + 1);
    const std::size_t start = heading.find_last_of(marks) + 1;
    const std::string_view before = heading.substr(0, start);
    return {before.substr(0, before.find_last_not_of(marks) + 1), heading.substr(start)};
}

} // namespace

const TimeUnit* find_time_unit(std::string_view word) {
    const std::string wanted = " " + lower_case(word) + " ";
    for (const NamedTimeUnit& each : time_units) {
        if (each.names.find(wanted) != std::string_view::npos) {
            return &each.unit;
        }
    }
    return nullptr;
}

const TimeUnit* time_unit_in(std::string_view heading) {
    const auto [before, last] = split_last_word(heading);
    return before.empty() ? nullptr : find_time_unit(last);
}

std::string_view without_time_unit(std::string_view heading) {
    if (time_unit_in(heading) == nullptr) {
        return heading;
    }
    heading = split_last_word(heading).first;
    const auto [before, last] = split_last_word(heading);
    return !before.empty() && lower_case(last) == "in" ? before : heading;
}

} // namespace strata::os
