#include <strata/kernel/quantity.hpp>
#include <strata/queueing/gpss/compiler/attributes.hpp>
#include <strata/queueing/gpss/compiler/comments.hpp>
#include <strata/queueing/gpss/compiler/lexer.hpp>

#include <algorithm>

namespace strata::gpss {
namespace {

/// The signs that join two terms. The last two bytes are the plus-minus sign in UTF-8.
constexpr std::string_view joining_signs = "+-*/@#^<>='\xc2\xb1";

bool is_joining_sign(char c) {
    return joining_signs.find(c) != std::string_view::npos;
}

/// A comment that follows the operands after one blank may have more of them, and then a wider gap
/// before the real comment.
std::string_view before_wide_gap(std::string_view comment) {
    comment = trim(comment);
    return comment.substr(0, std::min(comment.find("  "), comment.find('\t')));
}

class CommentReader {
public:
    CommentReader(const Statement& statement, const Symbols& symbols)
        : statement_(statement), symbols_(symbols) {}

    /// Whether the text has a term, and nothing but terms and signs.
    bool is_operands(std::string_view text) const {
        return text.find_first_not_of(std::string(joining_signs) + " \t,().&$") != text.npos &&
               has_only_terms(text);
    }

    /// The start of the comment that continues the last operand's formula, such as "+ 3 * &N".
    std::string_view rest_of_formula() const {
        const std::string_view comment = trim(statement_.comment);
        std::size_t length = 0;
        bool term_due = false;
        std::ptrdiff_t depth = 0;
        for (const std::string_view word : words_of(comment)) {
            if (!has_only_terms(word) || (!term_due && !is_joining_sign(word[0]))) {
                break;
            }
            depth += std::ranges::count(word, '(') - std::ranges::count(word, ')');
            term_due = depth > 0 || is_joining_sign(word.back());
            length = term_due ? length : word.data() + word.size() - comment.data();
        }
        return is_operands(comment.substr(0, length)) ? comment.substr(0, length) : "";
    }

private:
    bool has_only_terms(std::string_view text) const {
        const std::string separators = std::string(joining_signs) + " \t,)";
        for (std::size_t at = 0; at < text.size();) {
            const std::size_t end = std::min(text.find_first_of(separators, at), text.size());
            const bool relation = at > 0 && text[at - 1] == '\'' && text.substr(end, 1) == "'";
            if (end > at && !relation && !is_term(text.substr(at, end - at))) {
                return false;
            }
            at = end + 1;
        }
        return true;
    }

    /// An ordinary word is a term only if the model gives it a meaning that would fit here.
    bool is_term(std::string_view text) const {
        text.remove_prefix(std::min(text.find_first_not_of('('), text.size()));
        const std::string word(text.substr(0, text.find_first_of("($")));
        if (word.size() < text.size()) {
            return symbols_.values.contains(word) || find_attribute(word, Dialect::h) ||
                   is_numbered_attribute(word) || word.starts_with("RV");
        }
        const Verb verb = statement_.verb();
        const bool may_jump = verb == Verb::transfer || verb == Verb::test || verb == Verb::gate ||
                              verb == Verb::split;
        return word.empty() || (parse_real(word) && word.back() != '%') ||
               is_numbered_attribute(word) || symbols_.values.contains(word) ||
               (may_jump && symbols_.labels.contains(word));
    }

    const Statement& statement_;
    const Symbols& symbols_;
};

} // namespace

void complete_assignment(Statement& statement, const Symbols& symbols) {
    const Verb verb = statement.verb();
    if (verb != Verb::let && verb != Verb::blet) {
        return;
    }
    const std::string_view rest = CommentReader(statement, symbols).rest_of_formula();
    if (rest.empty() ||
        (!statement.spaced && rest.size() < before_wide_gap(statement.comment).size())) {
        return;
    }
    for (const std::string_view word : words_of(rest)) {
        statement.field += word;
    }
    statement.operands = {statement.field};
    statement.comment.clear();
}

std::string operands_in_comment(const Statement& statement, const Symbols& symbols) {
    const std::string& comment = statement.comment;
    const std::string_view opening = before_wide_gap(comment);
    // A model that was once on punched cards has each card's eight-digit number at the line's end.
    if (opening.empty() || (opening.size() == 8 && is_whole_number(opening))) {
        return "";
    }
    const CommentReader reader(statement, symbols);
    const std::string_view formula = reader.rest_of_formula();
    const bool adjacent = comment[0] == ' ' && comment[1] != ' ' && comment[1] != '\t';
    if (!formula.empty() && (adjacent || formula.size() >= opening.size())) {
        return std::string(formula);
    }
    const bool has_room = statement.operands.size() < statement.keyword->most;
    return has_room && reader.is_operands(opening) ? std::string(opening) : "";
}

} // namespace strata::gpss
