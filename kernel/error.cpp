#include <strata/kernel/error.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <numeric>
#include <system_error>

namespace strata {
namespace {

constexpr std::size_t longest_quotation = 72;

/// Levenshtein distance, blind to letter case.
std::size_t edit_distance(std::string_view from, std::string_view to) {
    const auto lower = [](char c) { return std::tolower(static_cast<unsigned char>(c)); };
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    for (const char letter : from) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const std::size_t replaced = diagonal + (lower(letter) == lower(to[j - 1]) ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

} // namespace

std::string quote(std::string_view text) {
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

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates) {
    word = word.substr(0, longest_quotation);
    const std::string* best = nullptr;
    std::size_t best_distance = std::max<std::size_t>(2, word.size() / 2) + 1;
    for (const std::string& candidate : candidates) {
        // "rob" for "core.rob" and "core.rob_size" for "core.rob" are near misses too.
        const bool nested = word.size() >= 3 && (candidate.ends_with(fmt::format(".{}", word)) ||
                                                 word.starts_with(candidate + "_"));
        const std::size_t distance = nested ? 2 : edit_distance(word, candidate);
        if (distance < best_distance) {
            best = &candidate;
            best_distance = distance;
        }
    }
    return best == nullptr ? "" : fmt::format("; did you mean \"{}\"?", *best);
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
