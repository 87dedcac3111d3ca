#include <strata/traces/input/text_reader.hpp>
#include <strata/traces/parsers/base_evidence.hpp>

#include <algorithm>

namespace strata {
namespace {

bool has_binary_prefix(std::string_view field) {
    return field.starts_with("0b") || field.starts_with("0B");
}

} // namespace

std::optional<std::uint64_t> parse_binary(std::string_view field) {
    field.remove_prefix(has_binary_prefix(field) ? 2 : 0);
    if (field.empty() || field[0] == '_') {
        return std::nullopt;
    }
    std::uint64_t value = 0;
    for (const char digit : field) {
        if (digit == '_') {
            continue;
        }
        if ((digit != '0' && digit != '1') || value >> 63 != 0) {
            return std::nullopt;
        }
        value = value << 1 | (digit == '1' ? 1 : 0);
    }
    return value;
}

bool is_whole_number(std::string_view field) {
    return parse_hex(field) || parse_decimal(field) || parse_binary(field);
}

void BaseEvidence::add(std::string_view number) {
    if (longest_ == 0) {
        first_ = number;
    }
    varied_ = varied_ || number != first_;
    shortest_ = std::min(shortest_, number.size());
    longest_ = std::max(longest_, number.size());
    letters_ = letters_ || std::ranges::any_of(number, [](char c) { return c > '9' && c != '_'; });
    padded_ = padded_ || (number.size() > 1 && number[0] == '0');
    all_binary_ = all_binary_ && number.find_first_not_of("01_") == std::string_view::npos;
    all_prefixed_ = all_prefixed_ && has_binary_prefix(number) && parse_binary(number);
}

} // namespace strata
