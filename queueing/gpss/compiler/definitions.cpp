#include <strata/kernel/quantity.hpp>
#include <strata/queueing/gpss/compiler/attributes.hpp>
#include <strata/queueing/gpss/compiler/definitions.hpp>
#include <strata/queueing/gpss/compiler/lexer.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace strata::gpss {
namespace {

constexpr std::size_t most_in_ranges = 10'000;

/// Expands "X1-X3" into X1, X2 and X3, and "MX1(1-2,4)" into its two cells.
std::vector<std::string> expand_ranges(const std::string& text) {
    constexpr const char* digits = "0123456789";
    std::vector<std::string> all{text};
    for (std::size_t i = 0; i < all.size();) {
        const std::string item = all[i];
        const std::size_t dash = std::min(item.find('-'), item.size());
        const std::size_t start = item.substr(0, dash).find_last_not_of(digits) + 1;
        const std::size_t second = std::min(item.find_first_of(digits, dash), item.size());
        const std::size_t end = std::min(item.find_first_not_of(digits, second), item.size());
        const auto first = parse_count(item.substr(start, dash - start));
        const auto last = parse_count(item.substr(second, end - second));
        if (!first || !last ||
            (second > dash + 1 &&
             item.substr(dash + 1, second - dash - 1) != item.substr(0, start))) {
            ++i;
            continue;
        }
        if (*last < *first || *last - *first > most_in_ranges || all.size() > most_in_ranges) {
            throw Error(quote(text) + " must run upward, over at most 10,000 numbers");
        }
        all.erase(all.begin() + static_cast<std::ptrdiff_t>(i));
        for (std::uint64_t step = 0; step <= *last - *first; ++step) {
            all.push_back(item.substr(0, start) + std::to_string(*first + step) + item.substr(end));
        }
    }
    return all;
}

/// The NAME of "X$NAME" or "S(NAME)", or the 1 of "XH1".
std::string name_in(const std::string& text) {
    std::string name = text.substr(std::min(text.find_first_of("$(0123456789"), text.size()));
    std::erase_if(name, [](char c) { return c == '$' || c == '(' || c == ')'; });
    return name;
}

class DefinitionCompiler {
public:
    DefinitionCompiler(const Statement& statement, const Parser& parser, NamedValues& named)
        : statement_(statement), parser_(parser), named_(named) {}

    std::vector<Instruction> compile() {
        const Verb verb = statement_.verb();
        if (verb == Verb::initial || (verb == Verb::storage && statement_.operands.size() > 1)) {
            for (const std::string& item : parts_of(statement_.field, '/')) {
                pair(parts_of(item, ','));
            }
        } else if (verb == Verb::clear) {
            clear();
        } else if (statement_.label.empty()) {
            throw Error(fmt::format("{0} needs a name before it, as in NAME {0} {1}",
                                    statement_.keyword->name, statement_.field));
        } else if (verb == Verb::storage) {
            storage(statement_.label, statement_.field);
        } else if (verb == Verb::function) {
            function(labelled());
        } else if (verb == Verb::table || verb == Verb::qtable) {
            table(labelled());
        } else if (verb == Verb::matrix) {
            matrix();
        } else {
            variable(labelled());
        }
        return std::move(made_);
    }

private:
    Instruction& add(Verb verb) {
        return made_.emplace_back(Instruction{.verb = verb, .line = statement_.line});
    }

    Instruction& labelled(Width width = Width::real) {
        Instruction& made = add(statement_.verb());
        made.a = parser_.entity(statement_.label, family_defined_by(made.verb), width);
        made.a.width = width;
        return made;
    }

    Expression operand(std::size_t position) const {
        return parser_.value(statement_.operand(position));
    }

    void pair(const std::vector<std::string>& parts) {
        if (parts[0].empty() || parts.size() > 2) {
            throw Error(fmt::format("{} takes pairs such as {}, between slashes",
                                    statement_.keyword->name,
                                    statement_.verb() == Verb::initial ? "X$NAME,5" : "S(NAME),5"));
        }
        const std::string value = parts.size() > 1 ? parts[1] : "1";
        for (const std::string& place : expand_ranges(parts[0])) {
            if (statement_.verb() == Verb::initial) {
                initial(place, value);
            } else if (place[0] == 'S' && name_in(place).size() + 3 >= place.size() &&
                       !name_in(place).empty()) {
                storage(name_in(place), value);
            } else {
                throw Error(quote(place) + " is no storage; write S(NAME), S$NAME or S1");
            }
        }
    }

    void storage(const std::string& name, const std::string& capacity) {
        parser_.symbols().define(name, Family::storage);
        Instruction& made = add(Verb::storage);
        made.a = parser_.entity(name, Family::storage);
        made.b = offer("storage", name, capacity, true);
    }

    void initial(const std::string& place, const std::string& value) {
        if (parser_.world() && parser_.symbols().is_defined(place, Family::matrix)) {
            Instruction& made = add(Verb::initial);
            made.mode = Mode::fill;
            made.a = parser_.entity(place, Family::matrix);
            made.b = parser_.value(value);
            return;
        }
        Instruction& made = add(Verb::initial);
        made.a = parser_.target(place);
        made.b = made.a.op == Op::savevalue
                     ? offer("savevalue", name_in(place), value, made.a.width != Width::real)
                     : parser_.value(value);
    }

    Expression offer(const std::string& kind, const std::string& name, const std::string& text,
                     bool whole) {
        Expression value = parser_.value(text);
        return is_name(name) || is_whole_number(name)
                   ? named_.offer(kind, name, value, whole, !parse_real(text))
                   : value;
    }

    /// In a CLEAR, `list` has the savevalues that are kept, and the mode is `keep` if all
    /// values are kept.
    void clear() {
        Instruction& made = add(Verb::clear);
        for (const std::string& item : statement_.operands) {
            if (item == "OFF" || item == "ON") {
                made.mode = item == "OFF" ? Mode::keep : Mode::plain;
                continue;
            }
            for (const std::string& place : expand_ranges(item)) {
                if (made.list.emplace_back(parser_.value(place)).op != Op::savevalue) {
                    throw Error("CLEAR can spare only savevalues, or with OFF all values; " +
                                quote(place) + " is not supported");
                }
            }
        }
    }

    void variable(Instruction& made) const {
        using enum Parser::Arithmetic;
        made.b = parser_.value(statement_.field, made.verb == Verb::bvariable   ? boolean
                                                 : made.verb == Verb::fvariable ? real
                                                                                : typed);
        if (made.verb == Verb::bvariable) {
            made.b = combined(Op::unequal, made.b, constant(0));
        } else if (made.verb == Verb::variable && !parser_.world()) {
            made.b = combined(Op::quotient, made.b, constant(1));
        }
    }

    void function(Instruction& made) const {
        made.b = operand(0);
        made.b.op = made.b.op == Op::random ? Op::random_fraction : made.b.op;
        const std::string type = statement_.operand(1);
        if (!made.b || type.find_first_of("CDELMS") != 0 || !is_whole_number(type.substr(1))) {
            throw Error("a function is written NAME FUNCTION RN1,D3: its argument, then its type "
                        "(C, D, E, L or M) with the number of points");
        }
        made.mode = type[0] == 'C'                     ? Mode::continuous
                    : type[0] == 'L' || type[0] == 'M' ? Mode::listed
                                                       : Mode::discrete;
        for (const std::string& point : statement_.data_lines) {
            const std::vector<std::string> parts = parts_of(point, ',');
            const Expression x = parser_.value(parts[0]);
            if (parts.size() != 2 || parts[1].empty() || !x.is_constant() ||
                (!x && made.mode != Mode::listed)) {
                throw Error(quote(point) + " is no point of a function; write x,y/x,y");
            }
            if (made.mode != Mode::listed && !made.points.empty() &&
                x.number < made.points.back()) {
                throw Error(fmt::format("the function's x falls at {}; probabilities must be "
                                        "cumulative, and points in order",
                                        quote(point)));
            }
            if (is_name(parts[1]) && !is_numbered_attribute(parts[1])) {
                parser_.symbols().give_number(parts[1]);
            }
            made.points.push_back(x.number);
            made.list.push_back(parser_.value(parts[1]));
        }
        if (made.points.empty() || parse_count(type.substr(1)) != made.points.size()) {
            throw Error(fmt::format("the function is of type {}, but the lines after it hold {} "
                                    "points; write them as x,y/x,y",
                                    type, made.points.size()));
        }
    }

    /// In a table, `b` is the tabulated value or the queue, `c` the first class's upper limit, `d`
    /// the class width, and `e` the number of classes.
    void table(Instruction& made) const {
        std::string argument = statement_.operand(0);
        if (argument == "RT" || argument.empty()) {
            throw Error("a table needs an attribute or IA first; rate tables (RT) are not "
                        "supported");
        }
        if (argument == "IA" || argument.ends_with('-')) {
            made.mode = Mode::differences;
            argument = argument == "IA" ? "AC1" : argument.substr(0, argument.size() - 1);
        }
        made.b = made.verb == Verb::qtable ? parser_.entity(argument, Family::queue)
                                           : parser_.value(argument);
        made.c = operand(1);
        made.d = operand(2);
        const std::string classes = statement_.operand(3);
        const bool weighted = classes.starts_with('W') && is_whole_number(classes.substr(1));
        made.e = parser_.value(classes.substr(weighted ? 1 : 0));
    }

    void matrix() {
        const Width width = find_width(statement_.operand(0), 'M').value_or(Width::fullword);
        Instruction& made = labelled(parser_.world() ? Width::real : width);
        made.b = operand(1);
        made.c = operand(2);
    }

    const Statement& statement_;
    const Parser& parser_;
    NamedValues& named_;
    std::vector<Instruction> made_;
};

} // namespace

Expression NamedValues::offer(const std::string& kind, const std::string& name, Expression written,
                              bool whole, bool derived) {
    const std::string full = kind + "." + lower_case(name);
    if (!offered_.insert(full).second || derived || written.op != Op::number) {
        return written;
    }
    const std::string key =
        is_name(name) && keys_.insert(lower_case(name)).second ? lower_case(name) : full;
    key_of_[full] = key;
    const std::string description =
        fmt::format(fmt::runtime(kind == "storage"     ? "the capacity of storage {}"
                                 : kind == "savevalue" ? "the initial value of savevalue {}"
                                 : kind == "equ"       ? "the value that EQU gives {}"
                                                       : "the first value of &{}"),
                    name);
    try {
        if (kind == "storage" && written.number >= 0 && written.number < 1e15) {
            return constant(static_cast<double>(
                parameters_.count64(key, static_cast<std::uint64_t>(written.number),
                                    {0, 1'000'000'000'000'000}, description)));
        }
        constexpr double largest = std::numeric_limits<double>::max();
        const double value = parameters_.real(key, written.number, -largest, largest, description);
        if (whole && value != written.number && value != std::trunc(value)) {
            parameters_.refuse(key, "must be a whole number, by its type in the model");
        }
        return constant(value, written.whole && value == std::trunc(value));
    } catch (const Error& error) {
        throw BadSetting(error.what());
    }
}

void NamedValues::note_unused(const std::string& kind, const std::string& name) {
    if (const auto key = key_of_.find(kind + "." + lower_case(name)); key != key_of_.end()) {
        parameters_.note_unused(key->second, "nothing in the model uses " + name);
    }
}

std::vector<Instruction> compile_definition(const Statement& statement, const Parser& parser,
                                            NamedValues& named) {
    return DefinitionCompiler(statement, parser, named).compile();
}

Family family_defined_by(Verb verb) {
    switch (verb) {
    case Verb::bvariable:
        return Family::boolean;
    case Verb::variable:
    case Verb::fvariable:
        return Family::variable;
    case Verb::function:
        return Family::function;
    case Verb::matrix:
        return Family::matrix;
    case Verb::storage:
        return Family::storage;
    case Verb::table:
    case Verb::qtable:
        return Family::table;
    default:
        return Family::none;
    }
}

} // namespace strata::gpss
