#include <strata/kernel/error.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/kernel/variates/call.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace strata {
namespace {

bool between_digits(std::string_view text, char mark) {
    const auto digit = [](char c) { return c >= '0' && c <= '9'; };
    for (std::size_t at = 1; at + 1 < text.size(); ++at) {
        if (text[at] == mark && digit(text[at - 1]) && digit(text[at + 1])) {
            return true;
        }
    }
    return false;
}

void refuse_decimal_commas(std::string_view text) {
    if (between_digits(text, ',') && (between_digits(text, ' ') || text.find(';') != text.npos)) {
        throw Error("the list seems to have decimal commas; write 0.5 for a half");
    }
}

double number_from(std::string_view text) {
    const std::optional<double> value = parse_duration(text);
    if (!value) {
        throw Error(quote(text) + " is not a number; write 0.25, 1/4, 25% or 250ms");
    }
    return *value;
}

} // namespace

std::vector<std::string> list_items(std::string_view text) {
    constexpr std::string_view separators = "[],; \t\r\n\"";
    refuse_decimal_commas(text);
    std::vector<std::string> items;
    for (std::size_t at = 0; (at = text.find_first_not_of(separators, at)) != text.npos;) {
        at += items.emplace_back(text.substr(at, text.find_first_of(separators, at) - at)).size();
    }
    return items;
}

std::vector<double> list_numbers(std::string_view text) {
    std::vector<double> numbers;
    for (const std::string& item : list_items(text)) {
        numbers.push_back(number_from(item));
    }
    return numbers;
}

void check_probabilities(std::vector<double>& probabilities) {
    constexpr double rounding = 2e-6;
    for (const double probability : probabilities) {
        if (probability < 0 || probability > 1) {
            throw Error(
                fmt::format("a probability lies from 0 to 1, and {} does not", probability));
        }
    }
    const double sum = std::accumulate(probabilities.begin(), probabilities.end(), 0.0);
    if (std::abs(sum - 1) > rounding) {
        throw Error(fmt::format("the probabilities sum to {:.7g}, and must sum to 1", sum));
    }
    for (double& probability : probabilities) {
        probability /= sum;
    }
}

Call::Call(std::string_view text) {
    text = trim(text);
    const std::size_t open = text.find('(');
    name_ = lower_case(trim(text.substr(0, open)));
    std::replace(name_.begin(), name_.end(), '-', '_');
    if (open == text.npos) {
        return;
    }
    int depth = 0;
    char quote_mark = 0;
    for (std::size_t start = open + 1, at = start; at < text.size(); ++at) {
        const char c = text[at];
        if (quote_mark != 0 || c == '"' || c == '\'') {
            quote_mark = quote_mark == 0 ? c : quote_mark == c ? '\0' : quote_mark;
            continue;
        }
        if (c == ')' && depth > 0) {
            --depth;
            continue;
        }
        depth += c == '[' || c == '(' ? 1 : c == ']' ? -1 : 0;
        if (depth == 0 && (c == ',' || c == ')')) {
            add(text.substr(start, at - start));
            start = at + 1;
        }
        if (depth == 0 && c == ')') {
            if (at + 1 != text.size()) {
                throw Error(quote(text.substr(at + 1)) + " follows the closing bracket");
            }
            if (name_ == "list") {
                refuse_decimal_commas(text);
            }
            return;
        }
    }
    throw Error("a bracket or a quotation mark is not closed");
}

void Call::add(std::string_view argument) {
    std::string key;
    if (const std::size_t mark = argument.find_first_of("=(\"'");
        mark != argument.npos && argument[mark] == '=') {
        key = lower_case(trim(argument.substr(0, mark)));
        argument.remove_prefix(mark + 1);
        if (has(key)) {
            throw Error(quote(key) + " is given twice");
        }
    }
    argument = trim(argument);
    if (argument.size() >= 2 && (argument[0] == '"' || argument[0] == '\'') &&
        argument.back() == argument[0]) {
        argument = argument.substr(1, argument.size() - 2);
    }
    if (!key.empty() || !argument.empty()) {
        arguments_.push_back({key, std::string(argument)});
    }
}

bool Call::has(std::string_view key) const {
    return std::any_of(arguments_.begin(), arguments_.end(),
                       [&](const Argument& each) { return each.key == key; });
}

bool Call::has_unnamed() const {
    return has("");
}

std::string Call::text(std::string_view key) {
    const std::string_view wanted = has(key) ? key : "";
    const auto found = std::find_if(arguments_.begin(), arguments_.end(),
                                    [&](const Argument& each) { return each.key == wanted; });
    if (found == arguments_.end()) {
        throw Error(fmt::format("{} is missing", quote(key)));
    }
    std::string value = std::move(found->value);
    arguments_.erase(found);
    return value;
}

double Call::number(std::string_view key) {
    return number_from(text(key));
}

double Call::number(std::string_view key, double fallback) {
    return has(key) || has_unnamed() ? number(key) : fallback;
}

double Call::positive(std::string_view key) {
    constexpr double largest = 1e100; // its square is still finite
    const double value = number(key);
    if (value <= 0) {
        throw Error(fmt::format("{} = {} is {}, and must be above 0", key, value,
                                value < 0 ? "negative" : "zero"));
    }
    if (value > largest || value < 1 / largest) {
        throw Error(fmt::format("{} must lie between {} and {}", key, 1 / largest, largest));
    }
    return value;
}

std::uint64_t Call::whole(std::string_view key, std::uint64_t least, std::uint64_t most) {
    const std::string given = text(key);
    const std::optional<std::uint64_t> value = parse_count(given);
    if (!value || *value < least || *value > most) {
        throw Error(fmt::format("{} = {} is not a whole number from {} to {}", key, quote(given),
                                least, most));
    }
    return *value;
}

std::vector<double> Call::numbers(std::string_view key) {
    std::vector<double> values = list_numbers(text(key));
    if (values.empty()) {
        throw Error(fmt::format("the list {} is empty", quote(key)));
    }
    return values;
}

std::vector<double> Call::all_numbers(std::string_view key) {
    if (!has(key) && has_unnamed()) {
        std::string all;
        std::erase_if(arguments_, [&](const Argument& each) {
            all += each.key.empty() ? each.value + ", " : "";
            return each.key.empty();
        });
        arguments_.push_back({std::string(key), all});
    }
    return numbers(key);
}

void Call::finish() const {
    if (!arguments_.empty()) {
        const Argument& extra = arguments_.front();
        throw Error(extra.key.empty() ? quote(extra.value) + " is one argument too many (decimals "
                                                             "take a point, not a comma)"
                                      : quote(extra.key) + " has no place here");
    }
}

} // namespace strata
