#include <strata/queueing/gpss/compiler/attributes.hpp>
#include <strata/queueing/gpss/compiler/block_compiler.hpp>
#include <strata/queueing/gpss/compiler/lexer.hpp>

#include <fmt/core.h>

namespace strata::gpss {
namespace {

enum Letter : std::size_t { A, B, C, D, E, F, G, H };

class BlockCompiler {
public:
    BlockCompiler(const Statement& statement, const Parser& parser)
        : statement_(statement), parser_(parser), symbols_(parser.symbols()),
          block_{.verb = statement.verb(),
                 .line = statement.line,
                 .label = statement.label,
                 .name = std::string(statement.keyword->name) +
                         (statement.relation.empty() ? "" : " " + statement.relation),
                 .operands = statement.field} {}

    Instruction compile() {
        switch (block_.verb) {
        case Verb::generate:
            block_.c = amount(C);
            // A limit of 0 means no limit.
            block_.d = text(D) == "0" ? Expression{} : amount(D);
            block_.e = amount(E);
            [[fallthrough]];
        case Verb::advance:
            block_.a = amount(A);
            block_.b = amount(B);
            block_.mode = block_.b.op == Op::function && text(B)[0] != '(' ? Mode::times_function
                                                                           : Mode::plain;
            break;
        case Verb::terminate:
        case Verb::assemble:
        case Verb::gather:
        case Verb::adopt:
            block_.a = amount(A);
            break;
        case Verb::seize:
        case Verb::release:
        case Verb::favail:
            block_.a = entity(A, Family::facility);
            break;
        case Verb::enter:
        case Verb::leave:
        case Verb::savail:
        case Verb::sunavail:
            with_units(Family::storage);
            break;
        case Verb::queue:
        case Verb::depart:
            with_units(Family::queue);
            break;
        case Verb::tabulate:
            with_units(Family::table);
            break;
        case Verb::preempt:
            block_.a = entity(A, Family::facility);
            block_.mode = option(B, {"PR"}) ? Mode::by_priority : Mode::plain;
            block_.displacements = {{label(C), parser_.parameter(text(D)), option(E, {"RE"})}};
            break;
        case Verb::funavail:
            funavail();
            break;
        case Verb::transfer:
            transfer();
            break;
        case Verb::test:
            block_.a = combined(relation(), needed(A), needed(B));
            block_.c = label(C);
            break;
        case Verb::gate:
            block_.a = parser_.attribute(condition(), text(A));
            if (statement_.relation == "NM") {
                block_.a = combined(Op::equal, block_.a, constant(0));
            }
            block_.c = label(B);
            break;
        case Verb::logic:
            logic();
            break;
        case Verb::loop:
            block_.a = parameter(A);
            block_.b = label(B);
            break;
        case Verb::mark:
            block_.a = parser_.parameter(text(A));
            break;
        case Verb::index:
            block_.a = parser_.parameter("1");
            block_.b = combined(Op::add, parameter(A), needed(B));
            break;
        case Verb::priority:
            block_.a = needed(A);
            block_.mode = option(B, {"BU", "BUFFER", "YIELD"}) ? Mode::buffered : Mode::plain;
            break;
        case Verb::assign:
        case Verb::savevalue:
        case Verb::msavevalue:
            assignment();
            break;
        case Verb::blet:
        case Verb::let:
            let();
            break;
        case Verb::split:
            block_.a = amount(A);
            block_.b = label(B);
            block_.c = parser_.parameter(text(C));
            break;
        case Verb::match:
            block_.a = entity(A, Family::block);
            break;
        case Verb::link:
            link();
            break;
        case Verb::unlink:
            unlink();
            break;
        case Verb::select:
        case Verb::count:
            search();
            break;
        case Verb::bputpic:
        case Verb::putpic:
            picture();
            break;
        case Verb::bgetlist:
        case Verb::getlist:
            input();
            break;
        case Verb::bclose:
        case Verb::close:
            block_.closed = statement_.operands;
            break;
        default:
            break;
        }
        return std::move(block_);
    }

private:
    std::string text(Letter letter) const { return statement_.operand(letter); }

    std::string given(Letter letter) const {
        if (text(letter).empty()) {
            throw Error(fmt::format("{} needs its operand {:c}", block_.name, 'A' + letter));
        }
        return text(letter);
    }

    Expression needed(Letter letter) const { return parser_.value(given(letter)); }
    Expression parameter(Letter letter) const { return parser_.parameter(given(letter)); }
    Expression label(Letter letter) const { return parser_.entity(text(letter), Family::block); }
    Expression entity(Letter letter, Family family) const {
        return parser_.entity(given(letter), family);
    }

    /// Reads a time or a count. A bare name would give an entity's number, which cannot be what was
    /// meant, so it is refused.
    Expression amount(Letter letter) const {
        const std::string word = text(letter);
        Expression value = parser_.value(word);
        if (value.op == Op::number && is_name(word) && !symbols_.values.contains(word)) {
            throw Error(
                fmt::format("{0} has no value; give it one with EQU, or write V${0}, FN${0}, "
                            "X${0} or P${0}",
                            word));
        }
        return value;
    }

    /// Whether the operand is given. If it is, it must be one of `words`.
    bool option(Letter letter, const std::vector<std::string>& words) const {
        if (!text(letter).empty() && std::ranges::find(words, text(letter)) == words.end()) {
            throw Error(fmt::format("{}'s operand {:c} may be {}; {} is not supported there",
                                    block_.name, 'A' + letter, alternatives(words),
                                    quote(text(letter))));
        }
        return !text(letter).empty();
    }

    Op relation() const {
        if (const std::optional<Op> found = find_relation(statement_.relation)) {
            return *found;
        }
        throw Error(quote(statement_.relation) + " is no relation; write L, LE, E, NE, GE or G");
    }

    Expression condition() const {
        if (std::optional<Expression> found = find_condition(statement_.relation)) {
            return *found;
        }
        throw Error(quote(statement_.relation) + " is no condition; write U, NU, I, NI, FV, FNV, "
                                                 "SE, SNE, SF, SNF, SV, SNV, LS, LR, M or NM");
    }

    void with_units(Family family) {
        block_.a = entity(A, family);
        block_.b = text(B).empty() ? constant(1) : amount(B);
    }

    void funavail() {
        block_.a = entity(A, Family::facility);
        option(B, {"RE", "CO"});
        block_.mode = text(B) == "CO" ? Mode::keep : Mode::plain;
        block_.displacements = {{label(C), parser_.parameter(text(D)), text(B) == "RE"},
                                {label(F), {}, option(E, {"RE"})},
                                {label(H), {}, option(G, {"RE"})}};
        if (block_.displacements[2].removed) {
            given(H);
        }
    }

    void transfer() {
        const std::string mode = text(A);
        if (mode == "SIM") {
            throw Error("TRANSFER SIM is not supported; test the conditions in one BVARIABLE");
        }
        if (mode.empty() || (statement_.operands.size() == 1 && is_name(mode))) {
            block_.b = entity(mode.empty() ? B : A, Family::block);
        } else if (mode == "FN" || mode == "P" || (mode[0] == 'P' && find_width(mode, 'P'))) {
            block_.b = combined(
                Op::add,
                mode == "FN" ? parser_.attribute(*find_attribute(mode, symbols_.dialect), given(B))
                             : parser_.parameter(given(B), mode),
                parser_.value(text(C)));
        } else if (mode == "SBR") {
            block_.mode = Mode::subroutine;
            block_.b = entity(B, Family::block);
            block_.c = parameter(C);
        } else {
            block_.mode = mode == "BOTH"   ? Mode::both
                          : mode == "ALL"  ? Mode::all
                          : mode == "PICK" ? Mode::pick
                                           : Mode::fraction;
            block_.b = parser_.entity(text(B).empty() ? "*+1" : text(B), Family::block);
            block_.c = parser_.entity(text(C).empty() ? "*+1" : text(C), Family::block);
            block_.d = text(D).empty() ? constant(1) : amount(D);
            if (block_.mode == Mode::fraction) {
                share(mode);
            }
        }
    }

    /// Reads TRANSFER's probability. A value of 1 or more is in thousandths, except that 1.0 means
    /// certainty.
    void share(const std::string& written) {
        const bool dotted = written.size() > 1 && written[0] == '.' && !is_digit(written[1]);
        block_.a = parser_.value(written.substr(dotted ? 1 : 0));
        if (block_.a.op == Op::number && block_.a.number == 1 && !block_.a.whole) {
            block_.a.number = 1000;
        }
    }

    void logic() {
        const std::string& word = statement_.relation;
        if (word != "S" && word != "R" && word != "C" && word != "I") {
            throw Error(quote(word) + " is not S, R or I, which set, reset and invert a switch");
        }
        block_.mode = word == "S" ? Mode::set : word == "I" ? Mode::invert : Mode::reset;
        block_.a = entity(A, Family::logic_switch);
    }

    Expression typed(char initial, const std::string& type, const std::string& entity) const {
        const std::optional<Width> width = find_width(type.empty() ? "F" : type, initial);
        if (!width) {
            throw Error(fmt::format("{0} is no type; write {1}H, {1}B, {1}L or {2}", quote(type),
                                    initial, initial == 'M' ? "MX" : "XF"));
        }
        Expression kind = *find_attribute(initial == 'M' ? "MX" : "X", symbols_.dialect);
        kind.width = parser_.world() ? Width::real : *width;
        return parser_.attribute(kind, entity);
    }

    /// Compiles the destination into `a`, and the value into `b`.
    void assignment() {
        std::string place = given(A);
        if (place.size() > 1 && (place.back() == '+' || place.back() == '-')) {
            block_.mode = place.back() == '+' ? Mode::add : Mode::subtract;
            place.pop_back();
        }
        const Letter source = block_.verb == Verb::msavevalue ? D : B;
        if (is_name(text(source)) && !is_numbered_attribute(text(source)) &&
            block_.verb == Verb::assign && block_.mode == Mode::plain) {
            symbols_.give_number(text(source));
        }
        block_.b = needed(source);
        if (block_.verb == Verb::savevalue) {
            block_.a = typed('X', text(C), place);
        } else if (block_.verb == Verb::msavevalue) {
            block_.a = typed('M', text(E), place);
            block_.a.operands.insert(block_.a.operands.end(), {needed(B), needed(C)});
        } else {
            const bool type_first = text(C).size() == 2 && find_width(text(C), 'P');
            block_.a = parser_.parameter(place, text(type_first ? C : D));
            if (!type_first && !text(C).empty()) {
                block_.b =
                    combined(Op::multiply, block_.b,
                             parser_.attribute(*find_attribute("FN", symbols_.dialect), text(C)));
            }
        }
    }

    void let() {
        const std::size_t equals = text(A).find('=');
        if (equals == std::string::npos || equals + 1 == text(A).size()) {
            throw Error(fmt::format("{0} is written {0} &NAME=VALUE", block_.name));
        }
        block_.a = parser_.target(text(A).substr(0, equals));
        block_.b = parser_.value(text(A).substr(equals + 1));
    }

    /// Reads the key that LINK sorts by and UNLINK tests: a parameter's name or number, or any
    /// attribute.
    Expression key(Letter letter) const {
        const std::string word = text(letter);
        const bool names_parameter =
            is_digit(word[0]) || (word[0] == '(' && word.back() != ')') || word.ends_with("$PH") ||
            word.ends_with("$PF") || word.ends_with("$PB") || word.ends_with("$PL") ||
            (is_name(word) && word != "PR" && !is_numbered_attribute(word));
        return names_parameter ? parser_.parameter(word) : parser_.value(word);
    }

    void link() {
        block_.a = entity(A, Family::chain);
        block_.mode = given(B) == "FIFO"  ? Mode::back
                      : text(B) == "LIFO" ? Mode::front
                                          : Mode::ordered;
        if (block_.mode == Mode::ordered) {
            block_.b = text(B) == "PR" ? parser_.value("-PR") : key(B);
        }
        block_.c = label(C);
    }

    /// The condition `d` is evaluated for each member of the chain. Its subject is `e`, evaluated
    /// for the entering transaction.
    void unlink() {
        block_.a = entity(A, Family::chain);
        block_.b = entity(B, Family::block);
        block_.c = text(C) == "ALL" ? Expression{} : amount(C);
        block_.f = label(F);
        if (text(D) == "BACK") {
            block_.mode = Mode::back;
        } else if (!text(D).empty()) {
            block_.d = key(D);
            if (block_.d.family != Family::boolean || !text(E).empty()) {
                block_.e = text(E).empty() ? block_.d : needed(E);
                block_.d = combined(statement_.relation.empty() ? Op::equal : relation(), block_.d,
                                    {.op = Op::subject});
            }
        }
    }

    /// Compiles SELECT or COUNT. The expression `e` is evaluated for each entity from `b` to `c`.
    void search() {
        const std::string& word = statement_.relation;
        const bool extreme = block_.verb == Verb::select && (word == "MIN" || word == "MAX");
        Expression kind;
        if (extreme || find_relation(word)) {
            kind = find_attribute(given(E), symbols_.dialect).value_or(Expression{});
            if (kind.family == Family::none || kind.family == Family::matrix) {
                throw Error(quote(text(E)) + " is no class of attribute, such as Q, FR or X");
            }
            kind.width = text(E) == "P" ? symbols_.usual_parameter : kind.width;
        } else {
            kind = condition();
        }
        block_.a = parameter(A);
        block_.b = parser_.entity(given(B), kind.family, kind.width);
        block_.c = parser_.entity(given(C), kind.family, kind.width);
        block_.f = label(F);
        kind.operands = {{.op = Op::subject}};
        block_.mode = !extreme ? Mode::plain : word == "MIN" ? Mode::least : Mode::greatest;
        block_.e = find_relation(word) ? combined(relation(), kind, needed(D)) : kind;
    }

    void picture() {
        block_.picture = statement_.data_lines;
        for (const std::string& operand : statement_.operands) {
            if (operand.starts_with("FILE=")) {
                block_.file = operand == "FILE=SYSPRINT" ? "" : operand.substr(5);
            } else if (!operand.empty() && !operand.starts_with("LINES=")) {
                add_items(operand, 0, block_.items);
            }
        }
    }

    void input() {
        for (const std::string& operand : statement_.operands) {
            if (operand.starts_with("FILE=")) {
                block_.file = operand == "FILE=GUSER" ? "" : operand.substr(5);
            } else if (operand.starts_with("END=") || operand.starts_with("ERR=")) {
                block_.exits[operand.starts_with("END=") ? 0 : 1] = operand.substr(4);
            } else if (!operand.empty()) {
                add_items(operand, 0, block_.items);
            }
        }
        if (block_.items.empty()) {
            throw Error(
                fmt::format("{0} has nothing to read; write {0} FILE=NAME,(&A,&B)", block_.name));
        }
        if (block_.verb == Verb::bgetlist) {
            block_.c = parser_.entity(block_.exits[0], Family::block);
            block_.d = parser_.entity(block_.exits[1], Family::block);
        }
    }

    /// Whether the text's first parenthesis is closed by its last character.
    static bool is_enclosed(const std::string& text) {
        int depth = 0;
        for (std::size_t at = 0; at < text.size(); ++at) {
            depth += text[at] == '(' ? 1 : text[at] == ')' ? -1 : 0;
            if (depth == 0) {
                return at > 0 && at + 1 == text.size();
            }
        }
        return false;
    }

    /// Compiles one item, or a list in parentheses, which may end in a loop such as `&I=1,3`.
    void add_items(const std::string& text, int depth, std::vector<ListItem>& items) const {
        constexpr int deepest_list = 10;
        if (text.empty()) {
            throw Error(block_.name + "'s list has an empty item; take out the extra comma");
        }
        if (!is_enclosed(text) || depth == deepest_list) {
            const bool reads = block_.verb == Verb::getlist || block_.verb == Verb::bgetlist;
            items.push_back({reads ? parser_.target(text) : parser_.value(text)});
            return;
        }
        const std::vector<std::string> parts = parts_of(text.substr(1, text.size() - 2), ',');
        const auto loop = std::find_if(parts.begin() + 1, parts.end(), [](const std::string& part) {
            const std::size_t equals = part.find('=');
            return part.starts_with('&') && equals != part.npos &&
                   is_name(part.substr(1, equals - 1));
        });
        std::vector<ListItem>* body = &items;
        if (loop != parts.end()) {
            const auto limits = parts.end() - loop;
            const std::size_t equals = loop->find('=');
            if (limits < 2 || limits > 3) {
                throw Error(
                    "a loop in a list is written (&A(&I),&I=FIRST,LAST), with any step last");
            }
            body = &items
                        .emplace_back(ListItem{parser_.target(loop->substr(0, equals)),
                                               parser_.value(loop->substr(equals + 1)),
                                               parser_.value(loop[1]),
                                               limits == 3 ? parser_.value(loop[2]) : constant(1)})
                        .body;
        }
        for (auto part = parts.begin(); part != loop; ++part) {
            add_items(*part, depth + 1, *body);
        }
    }

    const Statement& statement_;
    const Parser& parser_;
    Symbols& symbols_;
    Instruction block_;
};

} // namespace

Instruction compile_block(const Statement& statement, const Parser& parser) {
    return BlockCompiler(statement, parser).compile();
}

} // namespace strata::gpss
