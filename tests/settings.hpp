/// Configurations from a line of text.
#pragma once

#include <strata/system/config/setup.hpp>

#include <sstream>

namespace strata::test {

/// `settings` is "key=value key=value".
template <class Config>
Config config_for(const std::string& preset, const std::string& settings) {
    std::vector<Setting> list;
    std::istringstream words(settings);
    for (std::string word; words >> word;) {
        list.push_back({word.substr(0, word.find('=')), word.substr(word.find('=') + 1)});
    }
    return set_up<Config>(preset, list).config;
}

} // namespace strata::test
