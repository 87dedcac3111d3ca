// Finds the name that a user most likely meant.
#include <strata/kernel/error.hpp>
#include <strata/kernel/quantity.hpp>

#include <algorithm>
#include <numeric>

namespace strata {
namespace {

using NameParts = std::vector<std::string>;

/// The fewest letters to add, drop, change or swap with a neighbour, to turn `from` into `to`.
std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> before(to.size() + 1);
    std::vector<std::size_t> above = before;
    std::vector<std::size_t> row = before;
    std::iota(row.begin(), row.end(), std::size_t{0});
    for (std::size_t i = 1; i <= from.size(); ++i) {
        before.swap(above);
        above.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= to.size(); ++j) {
            row[j] = std::min(
                {above[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1), above[j] + 1, row[j - 1] + 1});
            if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
                row[j] = std::min(row[j], before[j - 2] + 1);
            }
        }
    }
    return row.back();
}

/// "core.issue_width" has the parts core, issue and width.
NameParts parts_of_name(const std::string& name) {
    NameParts parts;
    for (std::size_t end = 0, start = 0;
         (start = name.find_first_not_of("._- ", end)) != std::string::npos;) {
        end = name.find_first_of("._- ", start);
        parts.push_back(name.substr(start, end - start));
    }
    return parts;
}

std::string digits_of(std::string word) {
    std::erase_if(word, [](char c) { return c < '0' || c > '9'; });
    return word;
}

/// Whether one word is a slip of the fingers for the other, or short for it. Another number names
/// another thing, as in l2 and l3.
bool is_same_word(const std::string& a, const std::string& b) {
    const std::string digits_a = digits_of(a);
    const std::string digits_b = digits_of(b);
    if (!digits_a.empty() && !digits_b.empty() && digits_a != digits_b) {
        return false;
    }
    const std::size_t shorter = std::min(a.size(), b.size());
    const std::size_t longer = std::max(a.size(), b.size());
    const std::size_t slips = longer >= 7 ? 2 : longer >= 3 ? 1 : 0;
    const bool is_start = a.starts_with(b) || b.starts_with(a);
    return (is_start && (shorter >= 3 || longer == 2)) || edit_distance(a, b) <= slips;
}

/// Whether each of `few` is the same word as one of `many`, in order.
bool is_contained(const NameParts& few, const NameParts& many) {
    auto next = few.begin();
    for (const std::string& part : many) {
        next += next != few.end() && is_same_word(*next, part) ? 1 : 0;
    }
    return next == few.end();
}

/// Two names are near in meaning if they have the same words. Letters in common are not enough:
/// core.retire_width is three letters from core.store_width.
bool is_near(const std::string& word, const std::string& candidate) {
    const NameParts given = parts_of_name(word);
    const NameParts known = parts_of_name(candidate);
    if (given.size() == known.size()) {
        return is_contained(given, known) || std::ranges::is_permutation(given, known);
    }
    const auto joined = [](const NameParts& parts) {
        return std::accumulate(parts.begin(), parts.end(), std::string());
    };
    const bool lacks_one_word = given.size() >= 2 && given.size() + 1 == known.size();
    return (lacks_one_word && is_contained(given, known)) ||
           edit_distance(joined(given), joined(known)) <= (word.size() >= 4 ? 1U : 0U);
}

} // namespace

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates) {
    constexpr std::size_t longest = 72;
    const std::string given = lower_case(word.substr(0, longest));
    const std::string* best = nullptr;
    std::size_t best_distance = 0;
    for (const std::string& candidate : candidates) {
        const std::string known = lower_case(candidate);
        // "rob" for "core.rob" and "core.rob_entries" for "core.rob" are near misses too.
        const bool nested =
            given.size() >= 3 && (known.ends_with("." + given) || given.starts_with(known + "_"));
        if (!nested && !is_near(given, known)) {
            continue;
        }
        const std::size_t distance = nested ? 2 : edit_distance(given, known);
        if (best == nullptr || distance < best_distance) {
            best = &candidate;
            best_distance = distance;
        }
    }
    return best == nullptr ? "" : "; did you mean \"" + *best + "\"?";
}

} // namespace strata
