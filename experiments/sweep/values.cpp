#include <strata/experiments/sweep/spec.hpp>
#include <strata/experiments/sweep/values.hpp>
#include <strata/kernel/quantity.hpp>

#include <fmt/core.h>

#include <cmath>

namespace strata::sweep {
namespace {

using Number = long double; // holds any count exactly

/// How a range's numbers are written.
struct Notation {
    bool whole = true;
    bool binary = false;
    bool prefixed = false;
    std::string unit; // of a real: a time's, or %

    std::optional<Number> read(std::string_view text) const {
        if (whole) {
            return binary ? parse_size(text) : parse_count(text);
        }
        return parse_duration(text);
    }

    std::string write(Number value) const {
        if (!whole) {
            return fmt::format("{:.12g}{}", static_cast<double>(value / *read("1" + unit)), unit);
        }
        auto count = static_cast<std::uint64_t>(std::round(value));
        if (binary) {
            return format_size(count);
        }
        std::size_t thousands = 0;
        for (; prefixed && count != 0 && count % 1000 == 0 && thousands < 4; ++thousands) {
            count /= 1000;
        }
        return std::to_string(count) + (thousands == 0 ? "" : std::string{"KMGT"[thousands - 1]});
    }
};

Notation notation_of(const std::vector<std::string>& numbers,
                     const std::function<bool()>& is_size) {
    Notation notation;
    for (const std::string& number : numbers) {
        notation.whole &= parse_count(number) || parse_size(number);
        notation.binary |= !parse_count(number) && parse_size(number);
        notation.prefixed |= number.find_first_of("kKmMgGtT") != std::string::npos;
        if (const std::string unit = number.substr(number.find_last_of("0123456789. ") + 1);
            notation.unit.empty() && parse_duration("1" + unit)) {
            notation.unit = unit;
        }
    }
    notation.binary |= notation.whole && notation.prefixed && is_size();
    return notation;
}

/// Where the two dots are, if a number comes before them; so a path is no range.
std::size_t dots_of(const std::string& item) {
    const std::size_t dots = item.find("..");
    const std::string first = item.substr(0, dots);
    return parse_count(first) || parse_size(first) || parse_duration(first) ? dots : item.npos;
}

} // namespace

std::vector<std::string> split_list(std::string_view text) {
    std::vector<std::string> items;
    for (std::size_t start = 0, end = 0; start <= text.size(); start = end + 1) {
        end = start = std::min(text.find_first_not_of(" \t", start), text.size());
        if (end < text.size() && (text[end] == '"' || text[end] == '\'')) {
            const std::size_t close = text.find(text[end], end + 1);
            end = close == text.npos ? end : close;
        }
        for (int depth = 0; end < text.size() && (text[end] != ',' || depth > 0); ++end) {
            depth += text[end] == '(' || text[end] == '[' ? 1 : 0;
            depth -= text[end] == ')' || text[end] == ']' ? 1 : 0;
        }
        const std::string_view item = trim(text.substr(start, end - start));
        const bool wrapped = item.size() > 1 && item.find_first_of("[\"'") == 0 &&
                             item.back() == (item.front() == '[' ? ']' : item.front());
        items.emplace_back(wrapped ? item.substr(1, item.size() - 2) : item);
    }
    return items;
}

std::string first_value(const std::string& item) {
    return item.substr(0, dots_of(item));
}

std::vector<std::string> values_of(const std::string& item, const std::string& place,
                                   const std::function<bool()>& is_size,
                                   std::vector<std::string>& warnings) {
    const std::size_t dots = dots_of(item);
    if (dots == item.npos) {
        return {item};
    }
    const auto refuse = [&](const std::string& problem) {
        throw Error(fmt::format("{}: the range {} {}", place, quote(item), problem));
    };
    const std::size_t mark = item.find_first_of("+:xX*", dots);
    const bool adds = mark != item.npos && (item[mark] == '+' || item[mark] == ':');
    const std::string by = mark == item.npos ? "2" : item.substr(mark + 1);
    std::vector numbers{item.substr(0, dots), item.substr(dots + 2, mark - dots - 2)};
    if (adds) {
        numbers.push_back(by);
    }
    const Notation notation = notation_of(numbers, is_size);
    const std::optional<Number> first = notation.read(numbers[0]);
    const std::optional<Number> last = notation.read(numbers[1]);
    const std::optional<Number> step = (adds ? notation : Notation{.whole = false}).read(by);
    if (!first || !last || !step || numbers[1].starts_with('.')) {
        refuse("is not one; write 4K..1M to double, 1..64x4 to multiply, or 0.1..0.9+0.1 to add");
    }
    if (*last < *first) {
        refuse("runs backwards; put the smaller end first");
    }
    if (adds ? *step <= 0 : *step <= 1 || *first <= 0) {
        refuse(adds || *first > 0 ? "never grows; give a step above 0, or a factor above 1"
                                  : "multiplies, and so must start above 0; give a step, as in "
                                    "0..8+2, or list 0 by itself, as in 0,1..8");
    }
    const Number steps =
        adds ? (*last - *first) / *step : std::log(*last / *first) / std::log(*step);
    const Number count = std::floor(steps + 1e-9L) + 1;
    if (count > most_points) {
        refuse(
            fmt::format("has {:.0f} values, and a sweep has at most {} points; take longer steps",
                        static_cast<double>(count), format_count(most_points)));
    }
    std::vector<std::string> values;
    for (std::size_t i = 0; i < static_cast<std::size_t>(count); ++i) {
        const Number value = adds ? *first + *step * i : *first * std::pow(*step, Number(i));
        // Binary fractions leave a trace where -0.3 + 3 * 0.1 is meant to be 0.
        values.push_back(notation.write(std::abs(value) < 1e-12L * std::abs(*first) ? 0 : value));
    }
    values.erase(std::unique(values.begin(), values.end()), values.end());
    if (mark == item.npos && values.back() != notation.write(*last)) {
        warnings.push_back(
            fmt::format("{}: {} doubles, and so ends at {}; for even steps write {}+STEP", place,
                        item, values.back(), item));
    }
    return values;
}

} // namespace strata::sweep
