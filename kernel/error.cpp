#include <strata/kernel/error.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <numeric>
#include <system_error>

namespace strata {

std::string quote(std::string_view text) {
    constexpr std::size_t longest_quotation = 72;
    std::string result = "\"";
    for (const char c : text.substr(0, longest_quotation)) {
        const auto byte = static_cast<unsigned char>(c);
        if (byte == '\t') {
            result += ' ';
        } else if (byte < ' ' || byte > '~') {
            result += fmt::format("\\x{:02x}", byte);
        } else {
            result += c;
        }
    }
    return result + (text.size() > longest_quotation ? "...\"" : "\"");
}

std::string alternatives(const std::vector<std::string>& words) {
    std::string result;
    for (std::size_t i = 0; i < words.size(); ++i) {
        if (i > 0) {
            result += i + 1 == words.size() ? " or " : ", ";
        }
        result += words[i];
    }
    return result;
}

std::string system_reason() {
    return std::generic_category().message(errno);
}

} // namespace strata
