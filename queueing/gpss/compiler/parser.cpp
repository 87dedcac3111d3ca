#include <strata/queueing/gpss/compiler/attributes.hpp>
#include <strata/queueing/gpss/compiler/lexer.hpp>
#include <strata/queueing/gpss/compiler/parser.hpp>
#include <strata/queueing/gpss/language/library.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace strata::gpss {
namespace {

using Arithmetic = Parser::Arithmetic;

constexpr int most_terms = 250;

struct Operator {
    std::string_view text;
    Op op;
    int precedence;
};

// A longer operator is listed before any operator that is a prefix of it.
constexpr auto operators = std::to_array<Operator>({
    {"'OR'", Op::either, 1},   {"OR", Op::either, 1},    {"|", Op::either, 1},
    {"'AND'", Op::both, 2},    {"AND", Op::both, 2},     {"&", Op::both, 2},
    {"'E'", Op::equal, 3},     {"==", Op::equal, 3},     {"=", Op::equal, 3},
    {"'NE'", Op::unequal, 3},  {"!=", Op::unequal, 3},   {"/=", Op::unequal, 3},
    {"<>", Op::unequal, 3},    {"'LE'", Op::at_most, 4}, {"<=", Op::at_most, 4},
    {"'GE'", Op::at_least, 4}, {">=", Op::at_least, 4},  {"'L'", Op::less, 4},
    {"<", Op::less, 4},        {"'G'", Op::greater, 4},  {">", Op::greater, 4},
    {"+", Op::add, 5},         {"-", Op::subtract, 5},   {"@", Op::remainder, 6},
    {"#", Op::multiply, 7},    {"*", Op::multiply, 7},   {"/", Op::divide, 7},
    {"\\", Op::quotient, 7},   {"^", Op::power, 8},
});
constexpr int sign_precedence = 8;

/// In a GPSS/H Boolean variable * and + mean "and" and "or", except within the operands of a
/// comparison. This turns them back into arithmetic.
void as_arithmetic(Expression& expression) {
    if (expression.op == Op::both || expression.op == Op::either) {
        expression.op = expression.op == Op::both ? Op::multiply : Op::add;
        std::ranges::for_each(expression.operands, as_arithmetic);
    }
}

class ExpressionParser {
public:
    ExpressionParser(const Parser& parser, std::uint32_t block, std::string_view text,
                     Arithmetic arithmetic)
        : parser_(parser), symbols_(parser.symbols()), block_(block), text_(text), rest_(text),
          arithmetic_(parser.world() ? Arithmetic::real : arithmetic) {}

    /// Parses the whole text. A name at its start is taken as an entity of `family`.
    Expression all(Family family) {
        if (text_.empty()) {
            return {};
        }
        Expression expression = binary(0, family);
        if (!rest_.empty()) {
            refuse();
        }
        return expression;
    }

private:
    [[noreturn]] void refuse() const {
        if (rest_.starts_with('"') || rest_.starts_with('\'')) {
            throw Error("strings are not supported: " + quote(text_) + " must be a number");
        }
        throw Error(rest_.empty()
                        ? quote(text_) + " ends too soon"
                        : fmt::format("{} cannot be read from {} on", quote(text_), quote(rest_)));
    }

    bool take(std::string_view start) {
        const bool found = rest_.starts_with(start);
        rest_.remove_prefix(found ? start.size() : 0);
        return found;
    }

    std::string take_while(bool (*wanted)(char)) {
        std::string word(rest_.begin(), std::ranges::find_if_not(rest_, wanted));
        rest_.remove_prefix(word.size());
        return word;
    }

    void count_term() {
        if (++terms_ > most_terms) {
            throw Error(fmt::format("an expression has more than {} terms; make a part of it a "
                                    "VARIABLE",
                                    most_terms));
        }
    }

    Expression binary(int least_precedence, Family family = Family::none) {
        Expression left = unary(family);
        for (;;) {
            take(" ");
            const auto* found = std::ranges::find_if(
                operators, [&](const Operator& each) { return rest_.starts_with(each.text); });
            if (found == operators.end()) {
                return left;
            }
            Operator next = *found;
            if (arithmetic_ == Arithmetic::boolean && (next.text == "+" || next.text == "*")) {
                next = next.text == "+" ? Operator{"+", Op::either, 1} : Operator{"*", Op::both, 2};
            }
            next.precedence += next.op == Op::remainder && !parser_.world() ? 1 : 0;
            if (next.precedence < least_precedence) {
                return left;
            }
            take(next.text);
            left = combined(next.op, std::move(left), binary(next.precedence + 1));
            if (arithmetic_ == Arithmetic::boolean &&
                (next.precedence == 3 || next.precedence == 4)) {
                std::ranges::for_each(left.operands, as_arithmetic);
            }
            if (left.op == Op::divide && left.whole && arithmetic_ != Arithmetic::real) {
                left.op = Op::quotient;
            }
        }
    }

    Expression unary(Family family) {
        count_term();
        take(" ");
        if (take("-")) {
            Expression operand = binary(sign_precedence);
            return operand.op == Op::number
                       ? constant(0 - operand.number, operand.whole)
                       : combined(Op::subtract, constant(0), std::move(operand));
        }
        if (take("'NOT'") || (rest_.starts_with("NOT(") && take("NOT"))) {
            return combined(Op::equal, unary(Family::none), constant(0));
        }
        take("+");
        if (take("(")) {
            Expression inner = binary(0, family);
            return take(")") ? inner : (refuse(), inner);
        }
        if (take("*")) {
            const bool here = rest_.empty() || rest_[0] == '+' || rest_[0] == '-';
            return here && block_ > 0 ? constant(block_) : indirect();
        }
        if (take("&")) {
            return ampervariable();
        }
        return !rest_.empty() && is_letter(rest_[0]) ? named(family) : number();
    }

    Expression number() {
        double value = 0;
        const auto [end, failure] = std::from_chars(rest_.begin(), rest_.end(), value);
        if (failure != std::errc{} || !std::isfinite(value)) {
            refuse();
        }
        const bool whole = std::all_of(rest_.begin(), end, is_digit);
        rest_.remove_prefix(end - rest_.begin());
        return constant(value, whole);
    }

    /// Takes the arguments in the parentheses that come next.
    std::vector<std::string> arguments() {
        int depth = 0;
        for (std::size_t at = 0; at < rest_.size() && rest_[0] == '('; ++at) {
            depth += rest_[at] == '(' ? 1 : rest_[at] == ')' ? -1 : 0;
            if (depth == 0) {
                std::vector<std::string> parts = parts_of(rest_.substr(1, at - 1), ',');
                if (std::ranges::any_of(parts, &std::string::empty)) {
                    refuse();
                }
                rest_.remove_prefix(at + 1);
                return parts;
            }
        }
        refuse();
    }

    Expression inner(std::string_view text, Family family = Family::none,
                     Width width = Width::real) {
        ExpressionParser nested(parser_, block_, text,
                                arithmetic_ == Arithmetic::boolean ? Arithmetic::typed
                                                                   : arithmetic_);
        nested.terms_ = terms_;
        Expression expression = nested.all(family);
        terms_ = nested.terms_;
        symbols_.mention(std::string(text), expression, family, width);
        return expression;
    }

    Expression ampervariable() {
        const std::string name = "&" + take_while(is_name_part);
        Expression variable = symbols_.resolve(name, Family::none);
        if (rest_.starts_with('(')) {
            for (const std::string& index : arguments()) {
                variable.operands.push_back(inner(index));
            }
        }
        if (symbols_.numbered() && variable.operands.size() != (variable.number > 0 ? 1 : 0)) {
            throw Error(name + (variable.number > 0 ? " is an array, and needs one index"
                                                    : " is no array, and takes no index"));
        }
        return variable;
    }

    /// Parses indirect addressing. After the *, a parameter holds the entity's number, or any
    /// attribute does, as in FN*V1.
    Expression indirect() {
        const std::string_view start = rest_;
        const bool plain = take("$");
        const std::string word = take_while(is_name_part);
        if (word.empty() && !rest_.starts_with('(')) {
            refuse();
        }
        if (!plain && (word.empty() || is_numbered_attribute(word) || rest_.starts_with('$') ||
                       rest_.starts_with('('))) {
            rest_ = start;
            return unary(Family::none);
        }
        return parser_.parameter(word);
    }

    Expression named(Family family) {
        const std::string_view start = rest_;
        const std::string word = take_while(is_name_part);
        const std::string letters = word.substr(0, word.find_first_of("0123456789"));
        const bool bracket = rest_.starts_with('(');
        if (symbols_.is_defined(word, family) && !bracket && !rest_.starts_with('$')) {
            return symbols_.resolve(word, family);
        }
        std::optional<Expression> kind = find_attribute(word, symbols_.dialect);
        if (kind && kind->family == Family::none) {
            const bool is_number = kind->op == Op::priority || kind->op == Op::transaction;
            return family == Family::none || is_number ? *kind : symbols_.resolve(word, family);
        }
        if (kind && (bracket || rest_.starts_with('$') || rest_.starts_with('*'))) {
            return attribute(*kind, word);
        }
        // Where an entity is expected, Q1 and F1 are names that people give, whereas P1 and FN1 are
        // attributes.
        kind = find_attribute(letters, symbols_.dialect);
        const bool typed_mark = letters == "MP" && word.size() > 4 &&
                                find_width(word.substr(word.size() - 2), 'P').has_value();
        if (kind && kind->family != Family::none &&
            (is_whole_number(word.substr(letters.size())) || typed_mark) &&
            (family == Family::none || (kind->op >= Op::parameter && kind->op <= Op::function))) {
            symbols_.check_attribute(word, kind->family);
            rest_ = start.substr(letters.size());
            return attribute(*kind, letters);
        }
        if (rest_.starts_with('$')) {
            throw Error(quote(word + "$") + " is not among the supported attributes");
        }
        return bracket ? call(word) : symbols_.resolve(word, family);
    }

    Expression attribute(Expression result, const std::string& name) {
        if (name == "P" || name == "MP") {
            result.width = symbols_.usual_parameter;
            result.whole = result.whole && result.width != Width::real;
        }
        std::vector<std::string> parts;
        if (take("*")) {
            result.operands.push_back(indirect());
        } else if (take("$")) {
            const std::string word = take_while(is_name_part);
            if (word.empty()) {
                refuse();
            }
            result.operands.push_back(is_name(word) ? symbols_.resolve(word, result.family)
                                                    : inner(word));
            symbols_.mention(word, result.operands[0], result.family, result.width);
        } else {
            parts = rest_.starts_with('(') ? arguments() : std::vector{take_while(is_digit)};
            result.operands.push_back(inner(parts[0], result.family, result.width));
            parts.erase(parts.begin());
        }
        if (result.op == Op::matrix && parts.empty()) {
            parts = arguments();
        }
        if (parts.size() != (result.op == Op::matrix ? 2 : 0)) {
            throw Error(name + (result.op == Op::matrix ? " needs a row and a column"
                                                        : " takes one name or number"));
        }
        for (const std::string& part : parts) {
            result.operands.push_back(inner(part));
        }
        if (result.op == Op::since_mark && !parser_.world() && (take("$P") || take("P"))) {
            result.width = find_width(take_while(is_letter), 'P').value_or(result.width);
        }
        return result;
    }

    Expression call(const std::string& name) {
        const auto all = library_functions();
        const auto function = std::ranges::find(all, name, &LibraryFunction::name);
        if (function == all.end()) {
            std::vector<std::string> names(all.size());
            std::ranges::transform(all, names.begin(), [](const LibraryFunction& each) {
                return std::string(each.name);
            });
            throw Error(fmt::format(
                "{} is not among the supported functions and distributions{}{}", quote(name),
                parser_.world() ? " (nor are PLUS procedures)" : "", suggestion(name, names)));
        }
        Expression result{.op = Op::call,
                          .whole = name == "FIX" || name == "INT",
                          .slot = static_cast<std::uint32_t>(function - all.begin())};
        for (const std::string& argument : arguments()) {
            result.operands.push_back(inner(argument));
        }
        if (result.operands.size() != parts_of(function->arguments, ',').size()) {
            throw Error(fmt::format("{0} is written {0}({1})", name, function->arguments));
        }
        // RVEXPO(RN2,5) means stream 2, and not a stream picked at random.
        if (function->draw != nullptr && result.operands[0].op == Op::random) {
            result.operands[0] = Expression(result.operands[0].operands[0]);
        }
        return result;
    }

    const Parser& parser_;
    Symbols& symbols_;
    std::uint32_t block_;
    std::string_view text_;
    std::string_view rest_;
    Arithmetic arithmetic_;
    int terms_ = 0;
};

} // namespace

Expression Parser::value(std::string_view text, Arithmetic arithmetic) const {
    return ExpressionParser(*this, block_, text, arithmetic).all(Family::none);
}

Expression Parser::entity(std::string_view text, Family family, Width width) const {
    Expression number = ExpressionParser(*this, block_, text, Arithmetic::typed).all(family);
    if (number.operands.size() == 2 && (number.op == Op::add || number.op == Op::subtract) &&
        number.operands[0].is_constant() && number.operands[1].is_constant()) {
        number = constant(number.operands[0].number +
                          (number.op == Op::add ? 1 : -1) * number.operands[1].number);
    }
    symbols_.mention(std::string(text), number, family, width);
    return number;
}

Expression Parser::attribute(Expression kind, std::string_view text) const {
    if (text.empty()) {
        throw Error(fmt::format("the {} is missing", name_of(kind.family)));
    }
    kind.operands.push_back(entity(text, kind.family, kind.width));
    return kind;
}

Expression Parser::parameter(std::string_view text, std::string_view type) const {
    if (text.empty()) {
        return {};
    }
    const std::string_view stem = text.substr(0, std::max<std::size_t>(text.size(), 2) - 2);
    if (!world() && !stem.empty() && find_width(text.substr(stem.size()), 'P') &&
        (is_whole_number(stem) || stem.ends_with(')') || stem.ends_with('$'))) {
        type = text.substr(stem.size());
        text = stem.substr(0, stem.size() - (stem.ends_with('$') ? 1 : 0));
    }
    const Width width =
        world() ? Width::real : find_width(type, 'P').value_or(symbols_.usual_parameter);
    return attribute({Op::parameter, Family::parameter, width, width != Width::real}, text);
}

Expression Parser::target(std::string_view text) const {
    Expression place = value(text);
    if ((place.op != Op::named || !text.starts_with('&')) && place.op != Op::parameter &&
        place.op != Op::savevalue && place.op != Op::matrix && place.op != Op::is_set) {
        throw Error(quote(text) + " cannot be set; an ampervariable, a parameter, a savevalue "
                                  "(X$NAME), a matrix's cell or a switch (LS$NAME) can");
    }
    return place;
}

} // namespace strata::gpss
