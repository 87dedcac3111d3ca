#include <strata/kernel/error.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/queueing/gpss/compiler/attributes.hpp>
#include <strata/queueing/gpss/compiler/lexer.hpp>
#include <strata/queueing/gpss/compiler/statements.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <map>

namespace strata::gpss {
namespace {

constexpr std::size_t longest_line = 65536;
constexpr std::size_t most_macro_bytes = std::size_t{4} << 20;

using Words = std::vector<std::string_view>;

bool is_line_number(std::string_view word) {
    return is_digit(word[0]) && word.find_first_not_of("0123456789.") == std::string_view::npos;
}

bool is_comment(std::string_view text) {
    text = trim(text);
    return text.empty() || text[0] == '*' || text[0] == ';' || text[0] == '#';
}

/// Control characters, no-break spaces and stray byte-order marks become blanks.
std::string cleaned(std::string_view line) {
    std::string text;
    for (std::size_t at = 0; at < line.size(); ++at) {
        const std::size_t more = line.substr(at, 2) == "\xc2\xa0"       ? 1
                                 : line.substr(at, 3) == "\xef\xbb\xbf" ? 2
                                                                        : 0;
        const bool control = static_cast<unsigned char>(line[at]) < ' ' && line[at] != '\t';
        text += more > 0 || control ? ' ' : line[at];
        at += more;
    }
    return text;
}

/// Removes blanks within parentheses and beside any character of `joining`, and reduces other runs
/// of blanks to one.
std::string squeeze_blanks(std::string_view text, std::string_view joining) {
    std::string closed;
    std::ptrdiff_t depth = 0;
    for (const std::string_view word : words_of(text)) {
        const bool joined = closed.empty() || joining.find(closed.back()) != std::string::npos ||
                            joining.find(word[0]) != std::string::npos ||
                            (depth > 0 && !(is_name_part(closed.back()) && is_name_part(word[0])));
        closed += joined ? "" : depth > 0 ? "\t" : " ";
        closed += word;
        depth += std::ranges::count(word, '(') - std::ranges::count(word, ')');
    }
    return closed;
}

class StatementReader {
public:
    StatementReader(std::string_view text, Dialect dialect) : world_(dialect == Dialect::world) {
        for (const std::string_view each : lines_of(text)) {
            lines_.push_back({static_cast<std::uint32_t>(lines_.size() + 1), cleaned(each)});
        }
    }

    std::vector<Statement> read() {
        std::vector<Statement> statements;
        while (!lines_.empty()) {
            line = lines_.front().number;
            std::string text = take();
            // A label with a colon may stand on a line of its own.
            if (const Words words = words_of(std::string_view(text).substr(0, text.find(';')));
                words.size() == 1 && words[0].ends_with(':') && is_letter(words[0][0]) &&
                !lines_.empty()) {
                std::string& next = lines_.front().text;
                next = fmt::format("{} {}", words[0], is_comment(next) ? "" : next);
                continue;
            }
            Statement statement = parse(text);
            if (statement.keyword == nullptr || statement.verb() == Verb::ignored) {
                continue;
            }
            if (statement.verb() == Verb::end) {
                // A GOTO or a GETLIST may jump to the END's label.
                statement.keyword = find_keyword("HERE");
                statements.insert(statements.end(), statement.label.empty() ? 0 : 1, statement);
                break;
            }
            if (statement.verb() == Verb::startmacro) {
                define_macro(statement.label);
            } else if (statement.verb() == Verb::macro) {
                expand_macro(statement);
            } else {
                statements.push_back(std::move(statement));
            }
        }
        return statements;
    }

    std::uint32_t line = 0;

private:
    struct Line {
        std::uint32_t number;
        std::string text;
    };

    std::string take() {
        std::string text = std::move(lines_.front().text);
        lines_.pop_front();
        if (text.size() > longest_line) {
            throw Error(fmt::format("the line is longer than {} bytes", longest_line));
        }
        return text;
    }

    Statement parse(const std::string& original) {
        const std::string code = upper_case(original.substr(0, original.find(';')));
        Words words = words_of(code);
        Statement statement{.line = line};
        std::size_t margin = 0;
        if (!words.empty() && is_line_number(words[0]) && !is_numbered_definition(words)) {
            margin = words[0].data() - code.data() + words[0].size() + 1;
            words.erase(words.begin());
        }
        if (words.empty() || is_comment(words[0])) {
            return statement;
        }
        const std::size_t at = find_verb(words, words[0].data() - code.data() - margin, statement);
        const Keyword& keyword = *statement.keyword;
        if (keyword.verb == Verb::close && world_) {
            throw Error("GPSS World's CLOSE is not supported: there are no data streams");
        }
        if (keyword.verb == Verb::unsupported) {
            throw Error(fmt::format("{} is not supported: {}", keyword.name, keyword.advice));
        }
        if (at == 1) {
            statement.label = words[0].substr(0, words[0].find_last_not_of(':') + 1);
            if (!is_name(statement.label) && !is_whole_number(statement.label)) {
                throw Error(quote(words[0]) + " cannot be a label; a name is a Latin letter and "
                                              "then letters, digits or _");
            }
        }
        if (keyword.verb == Verb::ignored || (!world_ && keyword.most == 0)) {
            return statement;
        }
        const std::size_t end = words[at].data() - code.data() + words[at].size();
        if (keyword.verb == Verb::filedef) {
            statement.data_lines = {file_name_in(std::string_view(original).substr(end))};
            return statement;
        }
        if (keyword.name.ends_with("PUTSTRING")) {
            read_string(original.substr(end), statement);
            return statement;
        }
        std::string_view rest = std::string_view(code).substr(end);
        take_relation(rest, statement);
        const std::size_t column =
            code.size() - rest.size() + rest.find_first_not_of(" \t") - margin;
        statement.field =
            world_ ? world_field(rest, keyword.verb) : h_field(rest, column, statement);
        split_operands(statement);
        read_data_lines(statement);
        return statement;
    }

    /// In `1 FUNCTION RN1,D2` the number is a label, and in `10 STORAGE S(A),2` it is not.
    static bool is_numbered_definition(const Words& words) {
        const Keyword* next = words.size() > 2 ? find_keyword(words[1]) : nullptr;
        return next != nullptr && is_definition(next->verb) && find_keyword(words[2]) == nullptr &&
               (next->verb != Verb::storage || words[2].find(',') == std::string_view::npos);
    }

    /// Finds the verb among the words, and returns its position: 1 after a label, and otherwise 0.
    /// A label or an operand may itself be a keyword.
    std::size_t find_verb(const Words& words, std::size_t indent, Statement& statement) const {
        const Keyword* first = find_keyword(words[0]);
        const Keyword* second = words.size() > 1 ? find_keyword(words[1]) : nullptr;
        if (first != nullptr && second != nullptr) {
            const bool complete = words.size() > 2 || second->verb == Verb::terminate ||
                                  second->verb == Verb::startmacro || second->verb == Verb::macro;
            const bool labelled = complete && second->verb <= Verb::macro &&
                                  (indent <= 1 || world_) &&
                                  (second->verb <= Verb::variable || !is_block(first->verb));
            first = labelled ? nullptr : first;
        } else if (first == nullptr && second == nullptr && !world_) {
            second = words.size() > 1 && indent <= 1 ? find_abbreviation(words[1]) : nullptr;
            first = second == nullptr ? find_abbreviation(words[0]) : nullptr;
        }
        if (first == nullptr && second == nullptr) {
            refuse_verb(words, indent);
        }
        statement.keyword = first != nullptr ? first : second;
        return first != nullptr ? 0 : 1;
    }

    [[noreturn]] static void refuse_verb(const Words& words, std::size_t indent) {
        const std::string first = suggestion(words[0], keyword_names());
        const std::string second =
            words.size() > 1 && is_name(words[1]) ? suggestion(words[1], keyword_names()) : "";
        const bool labelled =
            !second.empty() && (first.empty() || second.find("TERMINATE") != std::string::npos ||
                                (indent <= 1 && words.size() > 2 && words[1].size() > 2));
        const std::string& hint = labelled ? second : first;
        throw Error(quote(words[labelled ? 1 : 0]) + " is no block or statement" +
                    (hint.empty() ? "; a line of comment starts with * or ;" : hint));
    }

    static void take_relation(std::string_view& rest, Statement& statement) {
        const Verb verb = statement.verb();
        const Words words = words_of(rest);
        const bool needed = verb == Verb::test || verb == Verb::gate || verb == Verb::logic ||
                            verb == Verb::select || verb == Verb::count;
        if (words.size() > 1 && words[0].find(',') == std::string_view::npos &&
            (needed || (verb == Verb::unlink && find_relation(words[0]) && words[1][0] != ','))) {
            statement.relation = words[0];
            rest.remove_prefix(words[0].data() - rest.data() + words[0].size());
        } else if (needed) {
            const char* example = verb == Verb::test    ? "L Q$LINE,5"
                                  : verb == Verb::gate  ? "NU SERVER"
                                  : verb == Verb::logic ? "S DOOR"
                                                        : "NU 1,1,5";
            throw Error(fmt::format("{0} needs an operator before its operands, as in {0} {1}",
                                    statement.keyword->name, example));
        }
    }

    /// In GPSS World, blanks separate operands as commas do.
    static std::string world_field(std::string_view rest, Verb verb) {
        std::string field = squeeze_blanks(rest, ",+-#*/\\^@<>=|&'");
        const bool formula = verb == Verb::variable || verb == Verb::fvariable ||
                             verb == Verb::bvariable || verb == Verb::equ;
        std::ranges::replace(field, ' ', formula ? ' ' : ',');
        return field;
    }

    /// In GPSS/H, a blank ends the operands, and an underscore continues them on the next line.
    /// Sets the statement's comment, and returns its operands.
    std::string h_field(std::string_view rest, std::size_t column, Statement& statement) {
        const Keyword& keyword = *statement.keyword;
        const Words words = words_of(rest);
        if (words.empty() || (keyword.least == 0 && opens_comment(words, column, keyword.verb))) {
            statement.comment = rest;
            return "";
        }
        operand_column_ = std::max(operand_column_, column);
        std::string field;
        for (std::string text(rest);;) {
            const Words pieces = words_of(text);
            const bool continued = !pieces.empty() && pieces[0].ends_with('_') && !lines_.empty();
            const std::string closed = squeeze_blanks(field + std::string(trim(text)), ",=");
            if (!continued || field.size() > longest_line) {
                const std::size_t length = std::min(closed.find(' '), closed.size());
                // The operands' characters are counted off in the line as it was written.
                std::size_t end = 0;
                for (std::size_t at = field.size(); at < length && end < text.size(); ++at) {
                    end = closed[at] == '\t' ? end : text.find_first_not_of(" \t", end) + 1;
                }
                statement.spaced = words_of(std::string_view(text).substr(0, end)).size() > 1;
                statement.comment = text.substr(end, text.find(';', end) - end);
                return closed.substr(0, length);
            }
            field += pieces[0];
            field.pop_back();
            text = upper_case(take());
        }
    }

    /// Whether the words after a verb that needs no operand are a comment. GPSS/H looks for an
    /// operand only in the first 25 columns.
    bool opens_comment(const Words& words, std::size_t column, Verb verb) const {
        const std::string_view word = words[0];
        if (word[0] < 0 || word[0] > '~' ||
            (word[0] == '*' && (word.size() == 1 || !is_digit(word[1])))) {
            return true;
        }
        if (verb == Verb::generate || verb == Verb::macro) {
            return false;
        }
        if (column > operand_column_) {
            return words.size() > 1 || !is_digit(word[0]);
        }
        const bool takes_name = verb == Verb::advance || verb == Verb::mark ||
                                (verb == Verb::terminate && words.size() == 1);
        return !takes_name && is_name(word) && !is_numbered_attribute(word);
    }

    void split_operands(Statement& statement) const {
        if (std::ranges::count(statement.field, '(') != std::ranges::count(statement.field, ')')) {
            throw Error("the parentheses do not match in " + quote(statement.field));
        }
        std::ranges::replace(statement.field, '\t', ' ');
        std::vector<std::string>& operands = statement.operands = parts_of(statement.field, ',');
        while (!operands.empty() && operands.back().empty()) {
            operands.pop_back();
        }
        const Keyword& keyword = *statement.keyword;
        if (operands.size() < keyword.least) {
            throw Error(fmt::format("{} needs its operand {}", keyword.name,
                                    static_cast<char>('A' + operands.size())));
        }
        if (operands.size() > keyword.most) {
            throw Error(fmt::format("{} has no use for {}{}", keyword.name,
                                    quote(operands[keyword.most]),
                                    world_ ? "; in GPSS World a comment starts with ; (for GPSS/H "
                                             "give --dialect h)"
                                           : ""));
        }
    }

    /// A FILEDEF's operand keeps its letter case, and may have blanks between its quotes.
    static std::string file_name_in(std::string_view rest) {
        rest = trim(rest);
        if (rest.starts_with('\'') || rest.starts_with('"')) {
            return std::string(rest.substr(1, rest.find(rest[0], 1) - 1));
        }
        return std::string(rest.substr(0, rest.find_first_of(" \t;")));
    }

    static void read_string(std::string_view rest, Statement& statement) {
        const std::size_t open = rest.find('\'');
        const std::size_t close = rest.find("')", open + 1);
        if (open == std::string_view::npos || close == std::string_view::npos) {
            throw Error("PUTSTRING takes only fixed words, as in PUTSTRING ('Done')");
        }
        statement.field = upper_case(trim(rest.substr(0, rest.find_first_of(",("))));
        statement.operands = {statement.field};
        statement.data_lines = {std::string(rest.substr(open + 1, close - open - 1))};
    }

    void read_data_lines(Statement& statement) {
        if (statement.verb() == Verb::function) {
            read_points(statement.data_lines);
        } else if (statement.verb() == Verb::putpic || statement.verb() == Verb::bputpic) {
            std::uint64_t count = 1;
            for (const std::string& operand : statement.operands) {
                count = operand.starts_with("LINES=") ? parse_count(operand.substr(6)).value_or(0)
                                                      : count;
            }
            if (count == 0 || count > lines_.size()) {
                throw Error("LINES must be the number of the picture's lines, which follow");
            }
            while (statement.data_lines.size() < count) {
                statement.data_lines.push_back(take());
            }
        }
    }

    void read_points(std::vector<std::string>& points) {
        for (; !lines_.empty(); lines_.pop_front()) {
            const std::string& next = lines_.front().text;
            std::string text = squeeze_blanks(upper_case(next.substr(0, next.find(';'))), ",/");
            Words words = words_of(text);
            if (words.size() > 1 && is_line_number(words[0])) {
                text = text.substr(words[0].size() + 1);
                words = words_of(text);
            }
            if (is_comment(text)) {
                continue;
            }
            if (words[0].find(',') == std::string_view::npos || is_letter(text[0])) {
                return;
            }
            text = world_ ? text : std::string(words[0]);
            std::ranges::replace(text, ' ', '/');
            for (const std::string& point : parts_of(text, '/')) {
                points.insert(points.end(), point.empty() ? 0 : 1, point);
            }
        }
    }

    void define_macro(const std::string& name) {
        std::vector<std::string>& body = macros_[name] = {};
        while (!lines_.empty()) {
            std::string text = take();
            if (upper_case(trim(text)).starts_with("ENDMACRO")) {
                return;
            }
            body.push_back(std::move(text));
        }
        throw Error("this STARTMACRO has no ENDMACRO");
    }

    void expand_macro(const Statement& call) {
        const auto macro = macros_.find(call.label);
        if (macro == macros_.end()) {
            throw Error(fmt::format("there is no macro {}; define it above, with STARTMACRO",
                                    quote(call.label)));
        }
        for (auto body = macro->second.rbegin(); body != macro->second.rend(); ++body) {
            std::string text;
            for (std::size_t at = 0; at < body->size(); ++at) {
                const char next = (*body)[at + 1];
                const bool operand = (*body)[at] == '#' && next >= 'A' && next <= 'J';
                text += operand ? call.operand(next - 'A') : body->substr(at, 1);
                at += operand ? 1 : 0;
                if (expanded_ + text.size() > most_macro_bytes) {
                    throw Error("macros expand to more than 4 MiB; does one call itself?");
                }
            }
            expanded_ += text.size() + 1;
            lines_.push_front({line, std::move(text)});
        }
    }

    bool world_;
    std::deque<Line> lines_;
    std::size_t operand_column_ = 24; // the last column at which operands have begun
    std::map<std::string, std::vector<std::string>> macros_;
    std::size_t expanded_ = 0;
};

} // namespace

std::vector<Statement> read_statements(std::string_view text, Dialect dialect,
                                       const std::string& file) {
    StatementReader reader(text, dialect);
    try {
        return reader.read();
    } catch (const Error& error) {
        throw Error(fmt::format("{}:{}: {}", file, reader.line, error.what()));
    }
}

} // namespace strata::gpss
