#include <strata/kernel/error.hpp>
#include <strata/kernel/formula.hpp>

#include <dlfcn.h>
#include <fmt/core.h>
#include <muParserDLL.h>
#include <muParserDef.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <numbers>
#include <span>

namespace strata {
namespace {

constexpr std::size_t most_tokens = 2000;

/// muparser is loaded only when it is needed: with the OpenMP library that it brings, it would add
/// most of a millisecond to every command. Its calls that return text share one buffer, so they are
/// not used.
struct Muparser {
    template <class Function>
    Function* find(const char* name) const {
        void* const found = library != nullptr ? dlsym(library, name) : nullptr;
        if (found == nullptr) {
            throw Error("formulas need muparser; install the package libmuparser2v5");
        }
        return reinterpret_cast<Function*>(found);
    }

    void* library = dlopen("libmuparser.so.2", RTLD_NOW);
    decltype(&mupCreate) create = find<decltype(mupCreate)>("mupCreate");
    decltype(&mupRelease) release = find<decltype(mupRelease)>("mupRelease");
    decltype(&mupSetExpr) set_text = find<decltype(mupSetExpr)>("mupSetExpr");
    decltype(&mupDefineVar) define_variable = find<decltype(mupDefineVar)>("mupDefineVar");
    decltype(&mupDefineMultFun) define = find<decltype(mupDefineMultFun)>("mupDefineMultFun");
    decltype(&mupEval) evaluate = find<decltype(mupEval)>("mupEval");
    decltype(&mupError) failed = find<decltype(mupError)>("mupError");
    decltype(&mupGetErrorCode) cause = find<decltype(mupGetErrorCode)>("mupGetErrorCode");
};

const Muparser& muparser() {
    static const Muparser loaded;
    return loaded;
}

/// The maximum (Sign = 1) or the minimum (Sign = -1). Unlike `std::min` and `std::max`, it
/// propagates NaN.
template <int Sign>
double extreme(const double* x, int count) {
    double best = x[0];
    for (const double each : std::span(x, count)) {
        best = std::isnan(each) || Sign * each > Sign * best ? each : best;
    }
    return best;
}

double sum(const double* x, int count) {
    double total = 0;
    for (const double each : std::span(x, count)) {
        total += each;
    }
    return total;
}

/// The remainder has the sign of the divisor, as in a spreadsheet.
double modulo(const double* x, int /*count*/) {
    const double rest = std::fmod(x[0], x[1]);
    return rest != 0 && (rest < 0) != (x[1] < 0) ? rest + x[1] : rest;
}

struct Function {
    std::string_view name;
    int arguments; ///< 0 for one or more.
    muMultFun_t body;
};

/// muparser has some of these functions built in, but its log2 is inexact at powers of two.
constexpr auto known_functions = std::to_array<Function>({
    {"abs", 1, [](const double* x, int) { return std::abs(*x); }},
    {"acos", 1, [](const double* x, int) { return std::acos(*x); }},
    {"asin", 1, [](const double* x, int) { return std::asin(*x); }},
    {"atan", 1, [](const double* x, int) { return std::atan(*x); }},
    {"atan2", 2, [](const double* x, int) { return std::atan2(x[0], x[1]); }},
    {"avg", 0, [](const double* x, int count) { return sum(x, count) / count; }},
    {"ceil", 1, [](const double* x, int) { return std::ceil(*x); }},
    {"clamp", 3, [](const double* x, int) { return std::min(std::max(x[0], x[1]), x[2]); }},
    {"cos", 1, [](const double* x, int) { return std::cos(*x); }},
    {"cosh", 1, [](const double* x, int) { return std::cosh(*x); }},
    {"exp", 1, [](const double* x, int) { return std::exp(*x); }},
    {"floor", 1, [](const double* x, int) { return std::floor(*x); }},
    {"if", 3, [](const double* x, int) { return x[0] != 0 ? x[1] : x[2]; }},
    {"ln", 1, [](const double* x, int) { return std::log(*x); }},
    {"log", 1, [](const double* x, int) { return std::log(*x); }},
    {"log10", 1, [](const double* x, int) { return std::log10(*x); }},
    {"log2", 1, [](const double* x, int) { return std::log2(*x); }},
    {"max", 0, extreme<1>},
    {"min", 0, extreme<-1>},
    {"mod", 2, modulo},
    {"not", 1, [](const double* x, int) { return *x == 0 ? 1.0 : 0.0; }},
    {"pow", 2, [](const double* x, int) { return std::pow(x[0], x[1]); }},
    {"round", 1, [](const double* x, int) { return std::round(*x); }},
    {"sign", 1, [](const double* x, int) { return std::abs(*x) > 0 ? std::copysign(1, *x) : *x; }},
    {"sin", 1, [](const double* x, int) { return std::sin(*x); }},
    {"sinh", 1, [](const double* x, int) { return std::sinh(*x); }},
    {"sqrt", 1, [](const double* x, int) { return std::sqrt(*x); }},
    {"sum", 0, sum},
    {"tan", 1, [](const double* x, int) { return std::tan(*x); }},
    {"tanh", 1, [](const double* x, int) { return std::tanh(*x); }},
    {"trunc", 1, [](const double* x, int) { return std::trunc(*x); }},
});

struct Token {
    enum Kind { number, name, function, symbol } kind;
    std::string_view text;
    double value = 0;
};

[[noreturn]] void refuse(std::string_view text, std::string_view cause) {
    throw Error(fmt::format("in {}: {}", quote(text), cause));
}

std::size_t name_length(std::string_view text) {
    const auto letter = [](unsigned char c) { return std::isalpha(c) != 0 || c == '_'; };
    if (text.empty() || !letter(text[0])) {
        return 0;
    }
    const auto inner = [&](unsigned char c) { return letter(c) || std::isdigit(c) || c == '.'; };
    const auto stem = std::size_t(std::ranges::find_if_not(text, inner) - text.begin());
    if (text.substr(stem).starts_with('[') && text.find(']', stem) != std::string_view::npos) {
        return text.find(']', stem) + 1;
    }
    return std::min(text.find_first_not_of('\'', stem), text.size());
}

/// Takes the next token off `rest`.
Token take_token(std::string_view& rest, std::string_view whole) {
    const auto take = [&](std::size_t length) {
        const std::string_view taken = rest.substr(0, length);
        rest.remove_prefix(length);
        return taken;
    };
    if (const std::size_t length = name_length(rest); length > 0) {
        const std::string_view word = take(length);
        if (word == "and" || word == "or") {
            return {Token::symbol, word == "and" ? "&&" : "||"};
        }
        return {Token::name, word};
    }
    if (std::isdigit(static_cast<unsigned char>(rest[0])) != 0 || rest[0] == '.') {
        double value = 0;
        const auto [end, fault] = std::from_chars(rest.data(), rest.data() + rest.size(), value);
        if (fault != std::errc()) {
            refuse(whole, fmt::format("no number can be read at {}", quote(rest)));
        }
        return {Token::number, take(end - rest.data()), value};
    }
    for (const std::string_view pair : {"<=", ">=", "==", "!=", "&&", "||", "**"}) {
        if (rest.starts_with(pair)) {
            take(2);
            return {Token::symbol, pair == "**" ? "^" : pair};
        }
    }
    if (std::string_view("+-*/^()<>?:,").find(rest[0]) == std::string_view::npos) {
        refuse(whole, fmt::format("unexpected {}{}", quote(rest.substr(0, 1)),
                                  rest[0] == '='          ? "; compare with =="
                                  : rest[0] == '%'        ? "; a remainder is mod(a, b)"
                                  : rest[0] == '!'        ? "; write not(a)"
                                  : (rest[0] & 0x80) != 0 ? "; write it in ASCII"
                                                          : ""));
    }
    return {Token::symbol, take(1)};
}

bool is_sign(const Token& token) {
    return token.text == "-" || token.text == "+";
}

bool ends_in_prefix_sign(const std::vector<Token>& tokens) {
    const std::size_t count = tokens.size();
    return count > 0 && is_sign(tokens.back()) &&
           (count == 1 ||
            (tokens[count - 2].kind == Token::symbol && tokens[count - 2].text != ")"));
}

std::vector<Token> tokens_of(std::string_view text) {
    std::vector<Token> tokens;
    std::string_view rest = text;
    for (std::size_t gap = 0; (gap = rest.find_first_not_of(" \t\r\n")) != std::string::npos;) {
        rest.remove_prefix(gap);
        const Token token = take_token(rest, text);
        if (token.text == "(" && !tokens.empty() && tokens.back().kind == Token::name) {
            tokens.back().kind = Token::function;
        }
        // muparser takes only one sign before a value.
        if (is_sign(token) && ends_in_prefix_sign(tokens)) {
            tokens.back().text = tokens.back().text == token.text ? "+" : "-";
            continue;
        }
        tokens.push_back(token);
        if (tokens.size() > most_tokens) {
            refuse(text, fmt::format("a formula has at most {} parts", most_tokens));
        }
    }
    return tokens;
}

const Function& function_named(std::string_view name, std::string_view text) {
    const auto* const found = std::ranges::find(known_functions, name, &Function::name);
    if (found == known_functions.end()) {
        refuse(text, "unknown function " + quote(name) + suggestion(name, Formula::functions()));
    }
    return *found;
}

/// Brackets must pair, and commas must separate the right number of arguments.
void check_brackets(const std::vector<Token>& tokens, std::string_view text) {
    struct Open {
        const Function* function;
        int arguments;
    };
    std::vector<Open> open;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        if (tokens[i].text == "(") {
            const bool call = i > 0 && tokens[i - 1].kind == Token::function;
            open.push_back({call ? &function_named(tokens[i - 1].text, text) : nullptr, 1});
        } else if (tokens[i].text == ",") {
            if (open.empty() || open.back().function == nullptr) {
                refuse(text, "a comma only parts a function's arguments; write 1.5, not 1,5");
            }
            ++open.back().arguments;
        } else if (tokens[i].text == ")") {
            if (open.empty()) {
                refuse(text, "a bracket is closed that was not opened");
            }
            const auto [function, arguments] = open.back();
            if (function != nullptr && function->arguments > 0 &&
                function->arguments != arguments) {
                refuse(text, fmt::format("{} takes {} argument{}, not {}", function->name,
                                         function->arguments, function->arguments > 1 ? "s" : "",
                                         arguments));
            }
            open.pop_back();
        }
    }
    if (!open.empty()) {
        refuse(text, "a bracket is not closed");
    }
}

/// Values and operators must alternate; a sign may come before a value.
void check_order(const std::vector<Token>& tokens, std::string_view text) {
    bool after_value = false;
    for (const Token& token : tokens) {
        const bool opens_value = token.kind != Token::symbol || token.text == "(";
        if (after_value && opens_value) {
            refuse(text,
                   fmt::format("an operator such as * is missing before {}", quote(token.text)));
        }
        if (!after_value && !opens_value && !is_sign(token)) {
            refuse(text, "a value is missing before " + quote(token.text));
        }
        after_value = token.kind == Token::number || token.kind == Token::name || token.text == ")";
    }
    if (!after_value) {
        refuse(text, tokens.empty() ? "the formula is empty" : "a value is missing at the end");
    }
}

const double* address_of(std::string_view name, const Formula::Variables& variables,
                         std::string_view text) {
    if (const auto found = variables.find(name); found != variables.end()) {
        return found->second;
    }
    if (name == "pi" || name == "e") {
        return name == "pi" ? &std::numbers::pi : &std::numbers::e;
    }
    std::vector<std::string> known;
    for (const auto& each : variables) {
        known.push_back(each.first);
    }
    refuse(text, "undefined variable " + quote(name) + suggestion(name, known));
}

} // namespace

Formula::Formula(std::string_view text, const Variables& variables)
    : parser_(muparser().create(muBASETYPE_FLOAT), muparser().release),
      evaluate_(muparser().evaluate) {
    const Muparser& library = muparser();
    const std::vector<Token> tokens = tokens_of(text);
    check_brackets(tokens, text);
    check_order(tokens, text);

    // Numbers go in as variables too. Otherwise muparser turns (x + 1) / 3 into x * 0.333 + 0.333,
    // whose floor can be wrong. One-digit exponents stay as numbers, since muparser turns small
    // powers into multiplications.
    numbers_.reserve(tokens.size());
    std::string plain;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const Token& token = tokens[i];
        if (token.kind == Token::symbol) {
            plain += fmt::format("{} ", token.text);
        } else if (token.kind == Token::number && token.text.size() == 1 && i > 0 &&
                   tokens[i - 1].text == "^") {
            plain += token.text;
        } else if (token.kind == Token::function) {
            const std::string alias = fmt::format("f{}", i);
            library.define(parser_.get(), alias.c_str(), function_named(token.text, text).body, 0);
            plain += alias;
        } else {
            const std::string alias = fmt::format("v{}", i);
            const double* const value = token.kind == Token::number
                                            ? &numbers_.emplace_back(token.value)
                                            : address_of(token.text, variables, text);
            // muparser would write to a variable only for an assignment, and assignments were
            // refused above.
            library.define_variable(parser_.get(), alias.c_str(), const_cast<double*>(value));
            plain += alias;
        }
    }
    library.set_text(parser_.get(), plain.c_str());
    library.evaluate(parser_.get());
    if (library.failed(parser_.get()) != 0) {
        const int cause = library.cause(parser_.get());
        refuse(text, cause == mu::ecMISSING_ELSE_CLAUSE || cause == mu::ecMISPLACED_COLON
                         ? "a choice is written condition ? a : b"
                         : "the operators do not fit together; add brackets");
    }
}

double Formula::value(std::string_view text, const std::map<std::string, double>& variables) {
    Variables addresses;
    for (const auto& [name, number] : variables) {
        addresses[name] = &number;
    }
    return Formula(text, addresses)();
}

std::vector<std::string> Formula::names(std::string_view text) {
    std::vector<std::string> found;
    for (const Token& token : tokens_of(text)) {
        if (token.kind == Token::name && std::ranges::find(found, token.text) == found.end()) {
            found.emplace_back(token.text);
        }
    }
    return found;
}

bool Formula::is_name(std::string_view text) {
    return !text.empty() && name_length(text) == text.size() && !text.ends_with(']') &&
           text != "and" && text != "or";
}

std::vector<std::string> Formula::functions() {
    std::vector<std::string> all;
    all.reserve(known_functions.size());
    for (const Function& function : known_functions) {
        all.emplace_back(function.name);
    }
    return all;
}

} // namespace strata
