/// Counts and sizes as people write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace strata {

/// Reads "500K", "2.5M", "1G", "1e6" or "1_000", with decimal prefixes. The result is empty unless
/// the text is a whole number that fits.
std::optional<std::uint64_t> parse_count(std::string_view text);

/// Reads "64", "32K", "32KB" or "32KiB". Prefixes go up to T, and are all binary.
std::optional<std::uint64_t> parse_size(std::string_view text);

/// Reads "0.25", "1/4" or "25%". The result is empty unless the number is finite.
std::optional<double> parse_real(std::string_view text);

/// Reads what `parse_real` does, or a time in ns, us, ms, s, min, h or d, which is returned in
/// seconds.
std::optional<double> parse_duration(std::string_view text);

/// The shortest exact form that `parse_size` reads back: "48K", "100".
std::string format_size(std::uint64_t bytes);

/// Writes a count with commas, as in "1,234,567".
std::string format_count(std::uint64_t count);

std::string lower_case(std::string_view text);

/// Removes the spaces, tabs and line ends at either end.
std::string_view trim(std::string_view text);

} // namespace strata
