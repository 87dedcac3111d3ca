#include <strata/kernel/error.hpp>
#include <strata/kernel/formula.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/continuous/notation.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>

namespace strata::continuous {
namespace {

using Parts = std::vector<std::string_view>;
constexpr std::size_t none = std::string_view::npos;

bool in_word(std::string_view text, std::size_t at) {
    return at < text.size() && (std::isalnum(static_cast<unsigned char>(text[at])) != 0 ||
                                text[at] == '_' || text[at] == '.');
}

/// Splits the text at each of `marks` that lies outside all brackets. A mark made of letters must
/// be a whole word.
Parts split(std::string_view text, std::initializer_list<std::string_view> marks) {
    Parts parts;
    std::size_t start = 0;
    int depth = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        depth += text[at] == '(' || text[at] == '[' ? 1 : 0;
        depth -= text[at] == ')' || text[at] == ']' ? 1 : 0;
        for (const std::string_view mark : marks) {
            if (depth == 0 && at >= start && text.substr(at).starts_with(mark) &&
                !(in_word(mark, 0) && (in_word(text, at - 1) || in_word(text, at + mark.size())))) {
                parts.push_back(trim(text.substr(start, at - start)));
                start = at + mark.size();
            }
        }
    }
    parts.push_back(trim(text.substr(start)));
    return parts;
}

/// The first `=` that is no part of a comparison.
std::size_t equals_sign(std::string_view text) {
    for (std::size_t at = 0; (at = text.find_first_of("<>!=", at)) != none; ++at) {
        if (text.substr(at + 1).starts_with('=')) {
            ++at;
        } else if (text[at] == '=') {
            return at;
        }
    }
    return none;
}

/// Whether the text opens with a bracket that closes only at its end.
bool is_bracketed(std::string_view text) {
    int depth = 0;
    const auto closes = [&](char c) { return (depth += (c == '(') - (c == ')')) == 0; };
    return text.starts_with('(') && std::ranges::find_if(text, closes) == text.end() - 1;
}

std::string bracketed(const Parts& parts, std::string_view between) {
    std::string text;
    for (const std::string_view part : parts) {
        text += fmt::format("{}{}", text.empty() ? "" : between,
                            Formula::is_name(part) ? std::string(part) : fmt::format("({})", part));
    }
    return text;
}

} // namespace

Reference::Reference(std::string_view written)
    : stem(written.substr(0, written.find_first_of("'["))) {
    constexpr int farthest = 1000;
    if (!written.ends_with(']')) {
        primes = written.size() - stem.size();
        return;
    }
    std::string index(written.substr(stem.size() + 1, written.size() - stem.size() - 2));
    std::erase_if(index, [](char c) { return c == ' ' || c == '\t'; });
    index += index.size() == 1 ? "+0" : "";
    unsigned distance = 0;
    const char* const end = index.data() + index.size();
    if (index.size() < 3 || index.find_first_of("nkt") != 0 || index.find_first_of("+-") != 1 ||
        std::from_chars(&index[2], end, distance) != std::from_chars_result{end, {}} ||
        distance > farthest) {
        throw Error(fmt::format("in {}: an index is n, or n plus or minus a whole number up to {}",
                                quote(written), farthest));
    }
    shift = (index[1] == '-' ? -1 : 1) * static_cast<int>(distance);
}

std::string Reference::name() const {
    return shifted(stem, shift.value_or(0)) + std::string(primes, '\'');
}

std::string shifted(const std::string& stem, int shift) {
    return shift == 0 ? stem : fmt::format("{}[n{:+}]", stem, shift);
}

std::vector<Sides> statements(std::string_view text) {
    if (equals_sign(text) == none) {
        return {};
    }
    Parts parts = split(text, {";", ",", "\n"});
    std::erase(parts, "");
    if (std::ranges::any_of(parts, [](auto part) { return equals_sign(part) == none; })) {
        parts = {text};
    }
    std::vector<Sides> all;
    for (const std::string_view part : parts) {
        const std::size_t sign = equals_sign(part);
        all.push_back(
            {std::string(trim(part.substr(0, sign))), std::string(trim(part.substr(sign + 1)))});
    }
    return all;
}

std::string plain_formula(std::string_view written) {
    constexpr auto typeset =
        std::to_array<std::pair<std::string_view, std::string_view>>({{"\u2032", "'"},
                                                                      {"\u2019", "'"},
                                                                      {"\u2033", "''"},
                                                                      {"\u2212", "-"},
                                                                      {"\u2013", "-"},
                                                                      {"\u00d7", "*"},
                                                                      {"\u00b7", "*"},
                                                                      {"\u00a0", " "},
                                                                      {"\u2264", "<="},
                                                                      {"\u2265", ">="}});
    std::string typed;
    while (!written.empty()) {
        const auto* const sign = std::ranges::find_if(
            typeset, [&](auto& each) { return written.starts_with(each.first); });
        typed += sign == typeset.end() ? written.substr(0, 1) : sign->second;
        written.remove_prefix(sign == typeset.end() ? 1 : sign->first.size());
    }
    std::string_view text = typed;
    constexpr std::string_view argument = "(t)";
    std::vector<std::string> reserved = Formula::functions();
    reserved.insert(reserved.end(), {"and", "or"});
    std::string kept;
    for (std::size_t at = 0; (at = text.find(argument)) != none;) {
        std::size_t start = at;
        while (start > 0 && (in_word(text, start - 1) || text[start - 1] == '\'')) {
            --start;
        }
        const std::string_view word = text.substr(start, at - start);
        const bool variable =
            Formula::is_name(word) && std::ranges::count(reserved, lower_case(word)) == 0;
        kept += text.substr(0, variable ? at : at + argument.size());
        text.remove_prefix(at + argument.size());
    }
    return kept.append(text);
}

ZeroCrossingFunction::ZeroCrossingFunction(std::string_view condition) {
    formula = of(trim(condition), 0);
}

std::string ZeroCrossingFunction::of(std::string_view condition, int depth) {
    const auto joined = [&](const char* function, const Parts& parts) {
        std::string text;
        for (const std::string_view part : parts) {
            text += (text.empty() ? "" : ", ") + of(part, depth + 1);
        }
        return fmt::format("{}({})", function, text);
    };
    if (depth < 50 && split(condition, {"?"}).size() == 1) {
        if (const Parts parts = split(condition, {"||", "or"}); parts.size() > 1) {
            return joined("max", parts);
        }
        if (const Parts parts = split(condition, {"&&", "and"}); parts.size() > 1) {
            return joined("min", parts);
        }
        if (is_bracketed(condition)) {
            return of(trim(condition.substr(1, condition.size() - 2)), depth + 1);
        }
        if (condition.starts_with("not") && is_bracketed(trim(condition.substr(3)))) {
            return fmt::format("(0 - {})", of(trim(condition.substr(3)), depth + 1));
        }
        const std::size_t sides = split(condition, {"<=", ">=", "==", "!=", "<", ">"}).size();
        if (sides > 2) {
            throw Error(fmt::format("in {}: comparisons do not chain; write a < b and b < c",
                                    quote(condition)));
        }
        if (const Parts parts = split(condition, {">=", ">"}); parts.size() == 2) {
            return fmt::format("(({}) - ({}))", parts[0], parts[1]);
        }
        if (const Parts parts = split(condition, {"<=", "<"}); parts.size() == 2) {
            return fmt::format("(({}) - ({}))", parts[1], parts[0]);
        }
    }
    exact.emplace_back(condition);
    return fmt::format("(({}) ? 1e30 : -1e30)", condition);
}

Block::Block(std::string_view text) {
    const std::vector<std::string> kinds{"adder", "coefficient", "integrator", "multiplier",
                                         "sign_changer"};
    const std::size_t open = std::min(text.find('('), text.size());
    std::string kind = lower_case(trim(text.substr(0, open)));
    std::ranges::replace(kind, '-', '_');
    std::ranges::replace(kind, ' ', '_');
    if (std::ranges::count(kinds, kind) == 0) {
        throw Error(fmt::format("unknown block {}; the blocks are {}{}", quote(kind),
                                alternatives(kinds), suggestion(kind, kinds)));
    }
    const std::string_view list = trim(text.substr(open));
    if (!is_bracketed(list)) {
        throw Error(fmt::format("a block's inputs go in one pair of brackets: {}(x)", kind));
    }
    Parts inputs = split(list.substr(1, list.size() - 2), {","});
    integrates = kind == "integrator";
    if (const std::vector<Sides> named = statements(inputs.back());
        integrates && named.size() == 1 && named[0].left == "initial") {
        initial = named[0].right;
        inputs.pop_back();
    }
    const auto need = [&](bool met, std::string_view form) {
        if (!met || std::ranges::count(inputs, "") > 0) {
            throw Error(fmt::format("this block is written {}({})", kind, form));
        }
    };
    if (integrates) {
        need(inputs.size() == 1, "input) or integrator(input, initial=0");
        formula = inputs[0];
    } else if (kind == "adder") {
        need(true, "a, b, ...");
        formula = bracketed(inputs, " + ");
    } else if (kind == "sign_changer") {
        need(inputs.size() == 1, "input");
        formula = "-" + bracketed(inputs, "");
    } else {
        need(inputs.size() == 2, kind == "multiplier" ? "a, b" : "input, gain");
        formula = bracketed(inputs, " * ");
    }
}

} // namespace strata::continuous
