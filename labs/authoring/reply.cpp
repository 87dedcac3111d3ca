#include <strata/kernel/quantity.hpp>
#include <strata/labs/authoring/reply.hpp>
#include <strata/labs/authoring/value.hpp>
#include <strata/labs/strings.hpp>
#include <strata/traces/input/text_reader.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace strata::labs {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr std::size_t longest_answer = 1000; // in bytes; free text may be longer

enum class Family { time, size };

struct Unit {
    std::string_view names;
    Family family;
    double amount;
};

constexpr auto units = std::to_array<Unit>({
    {"ns|nanosecond", Family::time, 1e-9},
    {"us|µs|μs|usec|microsecond", Family::time, 1e-6},
    {"ms|msec|millisecond", Family::time, 1e-3},
    {"s|sec|second", Family::time, 1},
    {"min|minute", Family::time, 60},
    {"h|hr|hour", Family::time, 3600},
    {"bit", Family::size, 0.125},
    {"kbit|kibit|kilobit", Family::size, 128},
    {"b|byte", Family::size, 1},
    {"kb|kib|kbyte|kilobyte", Family::size, 0x1p10},
    {"mb|mib|mbyte|megabyte", Family::size, 0x1p20},
    {"gb|gib|gbyte|gigabyte", Family::size, 0x1p30},
});

bool is_one_of(std::string_view word, std::string_view names) {
    const Row all = parts_of(names, "|");
    return std::ranges::find(all, word) != all.end();
}

const Unit* unit_named(std::string_view name) {
    const auto* found = std::ranges::find_if(units, [&](const Unit& unit) {
        return is_one_of(name, unit.names) ||
               (name.size() > 3 && name.ends_with('s') &&
                is_one_of(name.substr(0, name.size() - 1), unit.names));
    });
    return found == units.end() ? nullptr : found;
}

/// The possible factors that convert a number with the unit `given` to the blank's unit.
std::vector<double> factors_of(std::string_view given, const Blank& blank) {
    const std::string own = lower_case(blank.unit);
    const Unit* wanted = unit_named(own);
    if (given.empty()) {
        return own == "%" ? std::vector{1.0, 0.01} : std::vector{1.0};
    }
    if (given.starts_with('%') || is_one_of(given, "percent|per cent|pct")) {
        return {0.01};
    }
    if (given == own || (given == "b" && own.starts_with("bit"))) {
        return {1};
    }
    const std::string_view first = given.substr(0, given.find(' '));
    if (const Unit* unit = unit_named(first); unit != nullptr && wanted != nullptr) {
        return unit->family == wanted->family ? std::vector{unit->amount / wanted->amount}
                                              : std::vector<double>();
    }
    const int power = is_one_of(first, "k|thousand") ? 1 : is_one_of(first, "m|million") ? 2 : 0;
    if (wanted != nullptr) {
        const bool scaled = wanted->family == Family::size && power > 0;
        return scaled ? std::vector{std::pow(1024, power) / std::max(wanted->amount, 1.0)}
                      : std::vector<double>();
    }
    // Any other word only names what was counted.
    const bool plain = unit_named(first) == nullptr &&
                       (given == "×" || given.find_first_not_of("abcdefghijklmnopqrstuvwxyz/ ") ==
                                            std::string::npos);
    return plain ? std::vector{std::pow(1000, power)} : std::vector<double>();
}

/// Returns the digits without `mark`, if that mark groups them into thousands.
std::optional<std::string> ungrouped(std::string_view whole, char mark) {
    const std::size_t first = whole.find(mark);
    bool regular = first >= 1 && first <= 3 && whole[0] != '0' && (whole.size() - first) % 4 == 0;
    std::string plain;
    for (std::size_t i = 0; regular && i < whole.size(); ++i) {
        const bool between = i >= first && (i - first) % 4 == 0;
        regular = between ? whole[i] == mark : digits.find(whole[i]) != std::string::npos;
        plain.append(between ? 0 : 1, whole[i]);
    }
    return regular ? std::optional(plain) : std::nullopt;
}

/// The possible values of digits that may have a decimal point or comma, and any thousands
/// separator.
std::vector<double> values_of(std::string_view figure, std::string_view exponent) {
    std::vector<double> values;
    for (const char point : {'.', ','}) {
        const std::size_t at = figure.find(point);
        const std::string_view fraction = at == std::string::npos ? "" : figure.substr(at + 1);
        std::optional<std::string> whole(figure.substr(0, at));
        if (const std::size_t mark = whole->find_first_not_of(digits); mark != std::string::npos) {
            whole = ungrouped(*whole, (*whole)[mark]);
        }
        if (whole && fraction.find_first_not_of(digits) == std::string::npos) {
            if (const auto value = parse_real(fmt::format("{}.{}{}", *whole, fraction, exponent))) {
                values.push_back(*value);
            }
        }
    }
    return values;
}

/// Takes a number off the front of `rest`.
std::vector<double> take_number(std::string_view& rest) {
    const std::size_t last =
        rest.substr(0, rest.find_first_not_of("0123456789.,'_ ")).find_last_of(digits);
    if (last == std::string::npos) {
        return {};
    }
    const std::string_view figure = rest.substr(0, last + 1);
    rest.remove_prefix(figure.size());
    const std::size_t sign = rest.starts_with("e-") || rest.starts_with("e+") ? 2 : 1;
    const bool scaled = rest.starts_with('e') && rest.find_first_of(digits) == sign;
    const std::string_view exponent =
        rest.substr(0, scaled ? rest.find_first_not_of(digits, sign) : 0);
    rest = trim(rest.substr(exponent.size()));
    return values_of(figure, exponent);
}

bool take(std::string_view& rest, std::string_view start) {
    const bool there = rest.starts_with(start);
    rest = trim(rest.substr(there ? start.size() : 0));
    return there;
}

std::vector<double> numbers_in(std::string_view text, const Blank& blank) {
    const std::string lower = lower_case(text);
    std::string_view rest = lower;
    for (const char* start :
         {"=", "about", "approx.", "approx", "~", "≈", "$", "€", "£", "#", "+"}) {
        take(rest, start);
    }
    rest.remove_suffix(rest.ends_with('.') ? 1 : 0);
    if (blank.hex || rest.starts_with("0x")) {
        rest.remove_suffix(rest.ends_with('h') ? 1 : 0);
        const auto value = parse_hex(rest);
        return value ? std::vector{static_cast<double>(*value)} : std::vector<double>();
    }
    double scale = take(rest, "-") || take(rest, "−") || take(rest, "–") ? -1 : 1;
    const std::vector<double> values = take_number(rest);
    if (rest.starts_with('/') && rest.find_first_of(digits) != std::string::npos) {
        take(rest, "/");
        const std::vector<double> under = take_number(rest);
        if (under.empty() || under[0] == 0) {
            return {};
        }
        scale /= under[0];
    }
    for (const std::string_view currency : {"$", "€", "£"}) {
        rest = rest == currency ? "" : rest;
    }
    std::vector<double> numbers;
    for (const double factor : factors_of(rest, blank)) {
        for (const double value : values) {
            numbers.push_back(value * scale * factor);
        }
    }
    return numbers;
}

std::optional<std::size_t> word_in(std::string_view text, const Blank& blank) {
    const std::string letters = letters_of(text);
    // An exact match wins over a loose one, and a word's first spelling over its others. So the
    // option "b" outranks another option whose text is "B".
    for (const int pass : {0, 1, 2}) {
        for (std::size_t i = 0; i < blank.words.size(); ++i) {
            Row spellings = parts_of(blank.words[i], "|");
            spellings.resize(pass < 2 ? 1 : spellings.size());
            for (const std::string& spelling : spellings) {
                if (pass == 0 ? text == spelling
                              : !letters.empty() && letters == letters_of(spelling)) {
                    return i;
                }
            }
        }
    }
    return std::nullopt;
}

std::set<std::size_t> words_in(std::string_view text, const Blank& blank) {
    if (const auto word = word_in(text, blank)) {
        return {*word};
    }
    std::set<std::size_t> found;
    for (const std::string& part : parts_of(blank.several ? text : "", " ,;/+&\t\n")) {
        if (const auto word = word_in(part, blank)) {
            found.insert(*word);
        } else if (lower_case(part) != "and") {
            for (const char letter : letters_of(part)) {
                const auto single = word_in(std::string(1, letter), blank);
                if (!single || std::isalpha(static_cast<unsigned char>(letter)) == 0) {
                    return {};
                }
                found.insert(*single);
            }
        }
    }
    return found;
}

/// Converts the full-width forms U+FF01 to U+FF5E, which East Asian keyboards type, to ASCII.
std::string to_half_width(std::string text) {
    for (std::size_t at = 0;
         (at = text.find('\xef', at)) != std::string::npos && at + 2 < text.size(); ++at) {
        const int place = (text[at + 1] & 63) * 64 + (text[at + 2] & 63) - 0xf00;
        if (place >= 1 && place <= 0x5e) {
            text.replace(at, 3, 1, static_cast<char>(' ' + place));
        }
    }
    return text;
}

} // namespace

Blank Blank::of(const Node& table) {
    Blank blank{table.words("title", table.name),
                table.words("unit", ""),
                table.flag("hex"),
                table.flag("none"),
                table.flag("several"),
                table.flag("free")};
    for (const Node& word : table.each("words")) {
        if (parts_of(word.words(), "|").empty()) {
            word.refuse("must not hold an empty word");
        }
        blank.words.push_back(word.text);
    }
    for (const Node& item : table.each("among")) {
        if (item.type != table.each("among")[0].type || item.words().empty()) {
            item.refuse("must be all numbers or all words");
        }
        if (item.type == Node::Type::number) {
            blank.among.push_back(item.number);
        } else {
            blank.words.push_back(item.text);
        }
    }
    return blank;
}

std::string Blank::wanted() const {
    Row choices;
    for (const std::string& word : words) {
        choices.push_back(word.substr(0, word.find('|')));
    }
    for (const double number : among) {
        choices.push_back(written(number));
    }
    if (words.size() > 10) {
        choices = {fmt::format("{}, {}, ... {}", choices[0], choices[1], choices.back())};
    }
    if (choices.empty()) {
        choices.push_back(hex            ? "a hexadecimal number"
                          : unit == "%"  ? "a share, such as 0.85 or 85%"
                          : unit.empty() ? "a number"
                                         : "a number of " + unit);
    }
    return (several ? "one or more of " : "") + alternatives(choices) +
           (none ? ", or - for none" : "");
}

std::string Blank::written(double number) const {
    const bool whole = number == std::floor(number);
    if (whole && number >= 0 && number < 0x1p63 && (hex || unit == "bytes")) {
        return shown(number, hex ? "hex" : "size");
    }
    return unit == "%" ? fmt::format("{:.6g}%", 100 * number)
           : whole     ? shown(number)
                       : fmt::format("{:.6g}", number);
}

Reply Reply::of(std::string_view text, const Blank& blank) {
    Reply reply{.text = std::string(trim(text))};
    if (reply.text.empty() || blank.free) {
        reply.state = reply.text.empty() ? State::empty : State::read;
    } else if (reply.text.size() > longest_answer) {
        reply.state = State::unreadable;
    } else if (blank.none && is_one_of(lower_case(reply.text), "-|--|–|—|none|no|nothing|n/a|na")) {
        reply.state = State::none;
    } else {
        if (blank.words.empty()) {
            reply.numbers = numbers_in(to_half_width(reply.text), blank);
        } else {
            reply.words = words_in(to_half_width(reply.text), blank);
        }
        std::erase_if(reply.numbers, [&](double number) {
            return !blank.among.empty() && std::ranges::none_of(blank.among, [&](double each) {
                return std::abs(each - number) <= 1e-5 * std::abs(each);
            });
        });
        reply.state =
            reply.numbers.empty() && reply.words.empty() ? State::unreadable : State::read;
    }
    return reply;
}

} // namespace strata::labs
