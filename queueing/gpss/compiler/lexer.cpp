#include <strata/kernel/quantity.hpp>
#include <strata/queueing/gpss/compiler/lexer.hpp>

#include <algorithm>

namespace strata::gpss {
namespace {

/// The line in upper case, without any comment that both dialects would recognise.
std::string code_of(std::string_view line) {
    line = trim(line.substr(0, line.find(';')));
    return line.starts_with('*') || line.starts_with('#') ? "" : upper_case(line);
}

/// Whether the line's verb is one of `verbs`. A line number and a label may stand before the verb.
bool has_verb(const std::vector<std::string_view>& words,
              std::initializer_list<std::string_view> verbs) {
    for (std::size_t i = 0; i < std::min<std::size_t>(words.size(), 3); ++i) {
        if (among(words[i], verbs)) {
            return true;
        }
        if (find_keyword(words[i]) != nullptr || (i == 1 && !is_digit(words[0][0]))) {
            break;
        }
    }
    return false;
}

} // namespace

bool among(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, word) != words.end();
}

bool looks_like_model(std::string_view content) {
    return std::ranges::any_of(lines_of(content), [](std::string_view line) {
        const std::string code = code_of(line);
        return code.find_first_of("=\"") == std::string::npos &&
               has_verb(words_of(code), {"GENERATE", "TERMINATE", "SIMULATE", "ADVANCE"});
    });
}

std::optional<Dialect> detect_dialect(std::string_view text) {
    bool only_h = false;
    bool only_world = false;
    bool simulate = false;
    bool semicolons = false;
    bool like_h = false;
    for (const std::string_view line : lines_of(text)) {
        const std::string code = code_of(line);
        const std::vector<std::string_view> words = words_of(code);
        const auto holds = [&](std::initializer_list<std::string_view> parts) {
            return std::ranges::any_of(
                parts, [&](std::string_view part) { return code.find(part) != std::string::npos; });
        };
        only_h |= holds({"RVEXPO(", "RVNORM(", "RVTRI("}) ||
                  has_verb(words, {"STARTMACRO", "GETLIST", "BGETLIST"}) ||
                  (holds({"&"}) && has_verb(words, {"INTEGER", "REAL", "LET", "BLET"}));
        only_world |= holds({"(EXPONENTIAL(", "(EXPONENTIAL (", "(NORMAL(", "(UNIFORM(", ")#", "#(",
                             "#P$", "#X$", "#V$", "#FN$"}) ||
                      (has_verb(words, {"VARIABLE", "FVARIABLE"}) && words.size() <= 4 &&
                       words.back().find('#', 1) != std::string_view::npos);
        simulate |= has_verb(words, {"SIMULATE", "REALLOCATE"});
        semicolons |= line.find(';') != std::string_view::npos && !trim(line).starts_with('*');
        const bool bare_comment = words.size() > 3 && has_verb(words, {"SEIZE", "RELEASE"}) &&
                                  find_keyword(words[words.size() - 2]) == nullptr;
        like_h |= bare_comment || has_verb(words, {"END", "PUTPIC"}) || holds({" S(", "\tS("});
    }
    // GPSS World lets SIMULATE and END pass, so in a text with semicolon comments one such sign is
    // not enough.
    if (only_h || (!only_world && (semicolons ? simulate && like_h : simulate || like_h))) {
        return Dialect::h;
    }
    return only_world || semicolons ? std::optional(Dialect::world) : std::nullopt;
}

std::vector<std::string_view> lines_of(std::string_view text) {
    std::vector<std::string_view> lines;
    while (!text.empty()) {
        const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
        lines.push_back(text.substr(0, end));
        text.remove_prefix(std::min(text.size(), end + (text.substr(end, 2) == "\r\n" ? 2 : 1)));
    }
    return lines;
}

std::vector<std::string_view> words_of(std::string_view line) {
    std::vector<std::string_view> words;
    for (line = trim(line); !line.empty(); line = trim(line.substr(words.back().size()))) {
        words.push_back(line.substr(0, line.find_first_of(" \t")));
    }
    return words;
}

std::vector<std::string> parts_of(std::string_view text, char mark) {
    std::vector<std::string> parts(1);
    int depth = 0;
    for (const char c : text) {
        depth += c == '(' ? 1 : c == ')' ? -1 : 0;
        if (c == mark && depth == 0) {
            parts.emplace_back();
        } else {
            parts.back() += c;
        }
    }
    return parts;
}

std::string upper_case(std::string_view text) {
    std::string upper(text);
    for (char& c : upper) {
        c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    }
    return upper;
}

bool is_name(std::string_view word) {
    return !word.empty() && is_letter(word[0]) && std::ranges::all_of(word, is_name_part);
}

bool is_whole_number(std::string_view word) {
    return !word.empty() && word.size() <= 15 && std::ranges::all_of(word, is_digit);
}

} // namespace strata::gpss
