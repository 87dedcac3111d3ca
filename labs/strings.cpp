#include <strata/kernel/quantity.hpp>
#include <strata/labs/strings.hpp>

#include <cctype>

namespace strata::labs {

std::string letters_of(std::string_view text) {
    std::string letters = lower_case(text);
    std::erase_if(letters, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; });
    return letters;
}

Row parts_of(std::string_view text, std::string_view marks) {
    Row parts;
    for (std::size_t at = 0; (at = text.find_first_not_of(marks, at)) != std::string::npos;) {
        at += parts.emplace_back(text.substr(at, text.find_first_of(marks, at) - at)).size();
    }
    return parts;
}

std::string joined(const Row& parts, std::string_view between) {
    std::string text;
    for (const std::string& part : parts) {
        text += &part == parts.data() ? "" : between;
        text += part;
    }
    return text;
}

} // namespace strata::labs
