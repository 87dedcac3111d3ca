#include <strata/kernel/quantity.hpp>
#include <strata/queueing/gpss/compiler/attributes.hpp>
#include <strata/queueing/gpss/compiler/block_compiler.hpp>
#include <strata/queueing/gpss/compiler/comments.hpp>
#include <strata/queueing/gpss/compiler/compiler.hpp>
#include <strata/queueing/gpss/compiler/definitions.hpp>
#include <strata/queueing/gpss/compiler/input_files.hpp>
#include <strata/queueing/gpss/compiler/lexer.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace strata::gpss {
namespace {

constexpr std::size_t most_named_values = 1'000'000;
constexpr std::size_t most_instructions = 200'000;
constexpr std::size_t most_doubts = 20;

class Compiler {
public:
    Compiler(std::vector<Statement> statements, Dialect dialect, Parameters& parameters,
             const std::string& file, const FileReader& read)
        : statements_(std::move(statements)), symbols_(dialect), named_(parameters),
          inputs_(parameters, read), program_{.file = file} {}

    Program compile() {
        declare();
        review_comments();
        // Keys are read once, when the names have their numbers.
        Parameters unset;
        NamedValues unused(unset);
        translate(unused);
        symbols_.assign_numbers();
        translate(named_);
        for (const auto& [name, value] : symbols_.values) {
            if (!symbols_.used_values.contains(name)) {
                named_.note_unused("equ", name);
            }
        }
        for (const auto& [name, slot] : program_.ampervariables) {
            program_.named_values[slot] =
                named_.offer("ampervariable", name, constant(0), symbols_.values["&" + name].whole)
                    .number;
        }
        program_.dialect = symbols_.dialect;
        program_.mentions = std::move(symbols_.mentions);
        return std::move(program_);
    }

    std::uint32_t line = 0;

private:
    /// An IF or a DO that has not ended.
    struct OpenConstruct {
        Verb verb;
        std::uint32_t line;
        std::optional<std::size_t> test; // the IF that jumps ahead when it fails
        std::vector<std::size_t> exits;
    };

    /// Gathers the names that may be used before the line that defines them.
    void declare() {
        std::map<std::string, int> equs;
        std::set<Width> widths;
        std::uint32_t blocks = 0;
        bool started = false;
        for (const Statement& statement : statements_) {
            line = statement.line;
            const Verb verb = statement.verb();
            started |= verb == Verb::start;
            inputs_.declare(statement);
            equs[statement.label] += verb == Verb::equ ? 1 : 0;
            numbers_.push_back(is_block(verb) ? number_block(statement, blocks, started) : 0);
            if (is_definition(verb)) {
                symbols_.define(statement.label, family_defined_by(verb));
            } else if (verb == Verb::integer || verb == Verb::real) {
                declare_ampervariables(statement);
            }
            for (std::size_t i = 5; verb == Verb::generate && i < statement.operands.size(); ++i) {
                const std::string& type = statement.operands[i];
                const std::size_t letters = std::min(type.find_first_of("PFH"), type.size());
                if (const std::optional<Width> width = find_width(type.substr(letters), 'P')) {
                    widths.insert(*width);
                }
            }
        }
        if (symbols_.dialect == Dialect::h) {
            symbols_.usual_parameter = widths.size() == 1 ? *widths.begin() : Width::halfword;
        }
        for (const Statement& statement : statements_) {
            if (statement.verb() == Verb::equ) {
                line = statement.line;
                declare_equ(statement, equs[statement.label] == 1);
            }
        }
    }

    void warn(const std::string& words) {
        if (program_.warnings.size() < most_doubts) {
            program_.warnings.push_back(fmt::format("{}:{}: {}", program_.file, line, words));
        }
    }

    void review_comments() {
        for (Statement& statement : statements_) {
            line = statement.line;
            complete_assignment(statement, symbols_);
            if (const std::string lost = operands_in_comment(statement, symbols_); !lost.empty()) {
                warn(quote(lost) +
                     " is taken for a comment, because a blank ends the operands in "
                     "GPSS/H; write them with commas and no blanks, or give --dialect world");
            }
        }
    }

    /// After a START, a block with the label of an earlier block replaces that block.
    std::uint32_t number_block(const Statement& statement, std::uint32_t& blocks, bool started) {
        if (const auto found = symbols_.labels.find(statement.label);
            found != symbols_.labels.end()) {
            if (!started) {
                throw Error(fmt::format("the label {} is on block {} already; rename one",
                                        statement.label, found->second));
            }
            return found->second;
        }
        ++blocks;
        if (!statement.label.empty()) {
            symbols_.labels[statement.label] = blocks;
        }
        return blocks;
    }

    Expression new_value(bool whole, std::size_t length) {
        std::vector<double>& values = program_.named_values;
        if (length > most_named_values || values.size() + length > most_named_values) {
            throw Error("the ampervariables hold more than 1,000,000 values; make arrays shorter");
        }
        const auto slot = static_cast<std::uint32_t>(values.size());
        values.resize(slot + std::max<std::size_t>(length, 1));
        return {
            .op = Op::named, .whole = whole, .slot = slot, .number = static_cast<double>(length)};
    }

    void declare_ampervariables(const Statement& statement) {
        for (const std::string& item : statement.operands) {
            const std::string name = item.substr(0, item.find('('));
            const std::uint64_t length =
                name == item
                    ? 0
                    : parse_count(item.substr(name.size() + 1, item.size() - name.size() - 2))
                          .value_or(0);
            if (!name.starts_with('&') || !is_name(name.substr(1)) ||
                (name != item && length == 0)) {
                throw Error(quote(item) + " is no ampervariable; write &NAME, or &NAME(10) for an "
                                          "array");
            }
            if (symbols_.values.contains(name)) {
                throw Error(name + " is declared twice; rename one");
            }
            symbols_.values[name] = new_value(statement.verb() == Verb::integer, length);
            if (length == 0) {
                program_.ampervariables.emplace_back(name.substr(1), symbols_.values[name].slot);
            }
        }
    }

    /// A name that has one plain value is a constant. GPSS/H's `NAME EQU 3(2),F` numbers entities.
    void declare_equ(const Statement& statement, bool once) {
        if (!is_name(statement.label)) {
            throw Error("EQU needs a name before it, as in SIZE EQU 5");
        }
        const std::string text = statement.operand(0);
        const std::string first = text.substr(0, text.find('('));
        if (statement.operands.size() > 1 && is_whole_number(first)) {
            const std::uint64_t number = *parse_count(first);
            const std::string rest = first == text ? "1)" : text.substr(first.size() + 1);
            const std::uint64_t count = parse_count(rest.substr(0, rest.size() - 1)).value_or(1);
            for (std::uint64_t i = 0; i < std::min<std::uint64_t>(count, 10'000); ++i) {
                symbols_.reserve(static_cast<double>(number + i));
            }
            symbols_.values[statement.label] = constant(static_cast<double>(number));
        } else if (statement.operands.size() > 1) {
            throw Error("EQU takes one value, or a whole number and the kinds of entity it is for");
        } else if (once && parse_real(text) && text.find('/') == std::string::npos) {
            symbols_.values[statement.label] =
                named_.offer("equ", statement.label, Parser(symbols_).value(text), false);
        } else if (!symbols_.values.contains(statement.label)) {
            symbols_.values[statement.label] = new_value(false, 0);
        }
    }

    void translate(NamedValues& named) {
        program_.blocks.assign(1, {});
        program_.control.clear();
        places_.clear();
        std::optional<std::size_t> last_start;
        for (std::size_t i = 0; i < statements_.size(); ++i) {
            const Statement& statement = statements_[i];
            line = statement.line;
            if (numbers_[i] == 0) {
                last_start = statement.verb() == Verb::start ? program_.control.size() : last_start;
                places_[statement.label] = here();
                control(statement, named);
            } else {
                Instruction block = compile_block(statement, Parser(symbols_, numbers_[i]));
                block.target = numbers_[i];
                prepare_input(block, named);
                (numbers_[i] == program_.blocks.size() ? program_.blocks : program_.control)
                    .push_back(std::move(block));
            }
            for (const std::string& doubt : std::exchange(symbols_.doubts, {})) {
                warn(doubt);
            }
            if (program_.blocks.size() + program_.control.size() > most_instructions) {
                throw Error("the model has more than 200,000 blocks and definitions");
            }
        }
        if (!open_.empty()) {
            line = open_.back().line;
            throw Error(open_.back().verb == Verb::do_ ? "this DO has no ENDDO"
                                                       : "this IF has no ENDIF");
        }
        resolve_jumps();
        program_.blocks.push_back({.line = program_.blocks.back().line});
        program_.last_start = last_start.value_or(here());
        if (!last_start) {
            add(Verb::start);
        }
    }

    void resolve_jumps() {
        const auto place_of = [&](const std::string& label) {
            if (!places_.contains(label)) {
                throw Error("the label " + quote(label) + " is not defined; put it before a HERE");
            }
            return places_[label];
        };
        const auto exit_to = [&](const std::string& label) {
            return label.empty() ? Expression{} : constant(place_of(label));
        };
        for (Instruction& jump : program_.control) {
            line = jump.line;
            if (jump.verb == Verb::goto_ && !jump.label.empty()) {
                jump.target = place_of(jump.label);
            } else if (jump.verb == Verb::getlist) {
                jump.c = exit_to(jump.exits[0]);
                jump.d = exit_to(jump.exits[1]);
            }
        }
    }

    /// Loads the file of a GETLIST or a BGETLIST.
    void prepare_input(const Instruction& code, NamedValues& named) {
        if (code.verb == Verb::getlist || code.verb == Verb::bgetlist) {
            inputs_.load(code.file, program_.inputs);
            withhold_keys(code.items, named);
        }
    }

    /// An ampervariable that gets its first value from a file is no key, since the file's value
    /// would replace the user's.
    void withhold_keys(const std::vector<ListItem>& items, NamedValues& named) const {
        for (const ListItem& item : items) {
            const auto& all = program_.ampervariables;
            const auto found = std::ranges::lower_bound(
                all, item.value.slot, {}, [](const auto& each) { return each.second; });
            if (item.value.op == Op::named && found != all.end() &&
                found->second == item.value.slot) {
                named.offer("ampervariable", found->first, {}, false);
            }
            withhold_keys(item.body, named);
        }
    }

    std::uint32_t here() const { return static_cast<std::uint32_t>(program_.control.size()); }

    Instruction& add(Verb verb) {
        return program_.control.emplace_back(Instruction{.verb = verb, .line = line});
    }

    void control(const Statement& statement, NamedValues& named) {
        const Parser parser(symbols_);
        const Verb verb = statement.verb();
        if (verb == Verb::equ) {
            if (const Expression& name = symbols_.values[statement.label]; name.op == Op::named) {
                Instruction& let = add(Verb::let);
                let.a = name;
                let.b = named.offer("equ", statement.label, parser.value(statement.field), false,
                                    !parse_real(statement.field));
            }
        } else if (is_definition(verb) || verb == Verb::initial || verb == Verb::clear) {
            std::ranges::move(compile_definition(statement, parser, named),
                              std::back_inserter(program_.control));
        } else if (verb == Verb::let || verb == Verb::putpic) {
            Instruction& made = program_.control.emplace_back(compile_block(statement, parser));
            if (made.a.op == Op::named && made.a.operands.empty()) {
                const std::size_t equals = statement.field.find('=');
                made.b = named.offer("ampervariable", statement.field.substr(1, equals - 1), made.b,
                                     made.a.whole, !parse_real(statement.field.substr(equals + 1)));
            }
        } else if (verb == Verb::getlist || verb == Verb::close) {
            prepare_input(program_.control.emplace_back(compile_block(statement, parser)), named);
        } else if (verb == Verb::start) {
            Instruction& start = add(verb);
            start.a = parser.value(statement.operand(0));
            start.mode = statement.operand(1) == "NP" ? Mode::silent : Mode::plain;
        } else if (verb == Verb::rmult) {
            Instruction& seeds = add(verb);
            for (const std::string& seed : statement.operands) {
                seeds.list.push_back(parser.value(seed));
            }
        } else if (verb == Verb::reset) {
            if (!statement.operands.empty()) {
                throw Error("a RESET that spares some entities is not supported; leave out " +
                            quote(statement.field));
            }
            add(verb);
        } else if (verb == Verb::goto_) {
            add(verb).label = statement.field;
        } else if (verb == Verb::do_) {
            open_loop(statement, parser, named);
        } else if (verb != Verb::here && verb != Verb::integer && verb != Verb::real &&
                   verb != Verb::filedef) {
            branch(statement, parser);
        }
    }

    /// A DO is compiled as a LET and an IF, and its ENDDO as another LET and a jump.
    void open_loop(const Statement& statement, const Parser& parser, NamedValues& named) {
        Statement first = statement;
        first.keyword = find_keyword("LET");
        const Instruction let = program_.control.emplace_back(compile_block(first, parser));
        named.offer("ampervariable", first.field.substr(1, first.field.find('=') - 1), {}, true);
        const Expression step =
            statement.operand(2).empty() ? constant(1) : parser.value(statement.operand(2));
        const Expression past = combined(Op::subtract, let.a, parser.value(statement.operand(1)));
        open_.push_back({Verb::do_, line, here()});
        Instruction& test = add(Verb::if_);
        test.a = combined(Op::at_most, combined(Op::multiply, past, step), constant(0));
        test.b = let.a;
        test.c = step;
    }

    void branch(const Statement& statement, const Parser& parser) {
        const Verb verb = statement.verb();
        const Verb opener = verb == Verb::enddo ? Verb::do_ : Verb::if_;
        if (verb == Verb::if_) {
            open_.push_back({verb, line});
        } else if (open_.empty() || open_.back().verb != opener ||
                   (verb != Verb::endif && !open_.back().test)) {
            throw Error(fmt::format("this {} belongs to no {}", statement.keyword->name,
                                    verb == Verb::enddo ? "DO" : "IF"));
        }
        OpenConstruct& opening = open_.back();
        if (verb == Verb::enddo) {
            const Instruction test = program_.control[*opening.test];
            Instruction& next = add(Verb::let);
            next.a = test.b;
            next.b = combined(Op::add, test.b, test.c);
            add(Verb::goto_).target = static_cast<std::uint32_t>(*opening.test);
        } else if (verb == Verb::else_ || verb == Verb::elseif) {
            opening.exits.push_back(here());
            add(Verb::goto_);
        }
        if (opening.test) {
            program_.control[*opening.test].target = here();
            opening.test.reset();
        }
        if (verb == Verb::if_ || verb == Verb::elseif) {
            opening.test = here();
            add(Verb::if_).a = parser.value(statement.field);
        } else if (verb != Verb::else_) {
            for (const std::size_t exit : opening.exits) {
                program_.control[exit].target = here();
            }
            open_.pop_back();
        }
    }

    std::vector<Statement> statements_;
    std::vector<std::uint32_t> numbers_; // each statement's block number, or 0
    Symbols symbols_;
    NamedValues named_;
    InputFiles inputs_;
    Program program_;
    std::vector<OpenConstruct> open_;
    // Positions of control statements, by label.
    std::map<std::string, std::uint32_t> places_;
};

/// A text with no sign of either dialect is taken as GPSS World, unless it can be read only with
/// GPSS/H's unmarked comments.
Dialect dialect_of(const std::string& source) {
    const auto reads_as = [&](Dialect dialect) {
        try {
            return !read_statements(source, dialect, "").empty();
        } catch (const Error&) {
            return false;
        }
    };
    if (const std::optional<Dialect> shown = detect_dialect(source)) {
        return *shown;
    }
    return !reads_as(Dialect::world) && reads_as(Dialect::h) ? Dialect::h : Dialect::world;
}

} // namespace

Program compile(Parameters& parameters, const std::string& file, const FileReader& read) {
    const std::string source = parameters.text("gpss.source", "", "the text of the GPSS model");
    const Dialect dialect =
        parameters.choice(
            "gpss.dialect", dialect_of(source) == Dialect::h ? "h" : "world", {"h", "world"},
            "the dialect, GPSS/H or GPSS World; by default it is detected (--dialect)") == "h"
            ? Dialect::h
            : Dialect::world;
    Compiler compiler(read_statements(source, dialect, file), dialect, parameters, file, read);
    Program program;
    try {
        program = compiler.compile();
    } catch (const NamedValues::BadSetting&) {
        throw;
    } catch (const Error& error) {
        throw Error(fmt::format("{}:{}: {}", file, compiler.line, error.what()));
    }
    if (std::ranges::find(program.blocks, Verb::generate, &Instruction::verb) ==
        program.blocks.end()) {
        throw Error(file + ": the model has no GENERATE block, so nothing would happen in it");
    }
    return program;
}

} // namespace strata::gpss
