#include <strata/kernel/error.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/labs/authoring/value.hpp>

#include <fmt/core.h>

#include <cmath>

namespace strata::labs {

std::string shown(const Value& value, std::string_view style) {
    if (const auto* text = std::get_if<std::string>(&value)) {
        return *text;
    }
    const double number = std::get<double>(value) + 0.0; // never -0
    const bool whole = number == std::floor(number) && std::abs(number) < 0x1p63;
    if (style.empty()) {
        return whole ? fmt::format("{:.0f}", number) : fmt::format("{:.10g}", number);
    }
    if (style == "percent") {
        return fmt::format("{:.4g}%", 100 * number);
    }
    if (style.size() == 1 && style[0] >= '0' && style[0] <= '9') {
        return fmt::format("{:.{}f}", number, style[0] - '0');
    }
    if (style != "hex" && style != "size" && style != "count") {
        throw Error(quote(style) +
                    " is no style; use hex, size, count, percent or a number of decimals");
    }
    if (!whole || number < 0) {
        throw Error(
            fmt::format("{} is not a whole number, so cannot be shown as {}", number, style));
    }
    const auto count = static_cast<std::uint64_t>(number);
    return style == "hex"    ? fmt::format("{:#x}", count)
           : style == "size" ? format_size(count)
                             : format_count(count);
}

} // namespace strata::labs
