#include <strata/frontend/listing/assembler.hpp>
#include <strata/frontend/listing/symbol_table.hpp>
#include <strata/frontend/riscv/registers.hpp>
#include <strata/traces/parsers/vocabulary.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata::listing {
namespace {

constexpr std::size_t most_statements = 100'000;

/// Rewrites the rarer operand syntaxes into the usual ones.
void simplify(Line& line) {
    std::vector<std::string>& operands = line.operands;
    if (line.mnemonic == "jalr" && operands.size() == 3) {
        operands = {operands[0], operands[2] + "(" + operands[1] + ")"};
    }
    for (const char* rounding : {"rne", "rtz", "rdn", "rup", "rmm", "dyn"}) {
        if (line.mnemonic.starts_with('f') && operands.size() > 2 && operands.back() == rounding) {
            operands.pop_back();
        }
    }
}

class Assembler {
public:
    explicit Assembler(Input input) {
        for (TextReader reader(std::move(input)); reader.next();) {
            Line line = split(reader);
            line_ = &line;
            // A title has only words, whereas a statement has registers or commas.
            const bool title =
                lines_.empty() && line.is_statement() && !mnemonic_named(line.mnemonic) &&
                line.text.find_first_of(",$") == std::string::npos &&
                std::none_of(line.operands.begin(), line.operands.end(), register_numbered);
            if (lines_.size() == most_statements) {
                refuse(
                    "is past the limit of 100,000 statements; give a program or a trace instead");
            }
            reads_hi_lo_ |= line.mnemonic == "mflo" || line.mnemonic == "mfhi";
            assembly_.is_mips |= line.is_statement() && line.text.find('$') != std::string::npos;
            line.mnemonic = title ? "" : line.mnemonic;
            symbols_.add(line, statement_size * lines_.size());
            if (line.is_statement()) {
                lines_.push_back(std::move(line));
            }
        }
        assembly_.register_names.resize(hi_register + 1);
        assembly_.register_names[lo_register] = "lo";
        assembly_.register_names[hi_register] = "hi";
    }

    Assembly assemble() {
        assembly_.memory = symbols_.finish(statement_size * lines_.size());
        std::map<Address, std::string> labels;
        for (const auto& [label, address] : symbols_.labels()) {
            if (label.find('.') == std::string::npos) {
                labels[address] = label;
            }
        }
        for (const char* entry : {"main", "__start", "_start"}) {
            assembly_.entry =
                symbols_.labels().contains(entry) ? symbols_.labels().at(entry) : assembly_.entry;
        }
        const auto link = *register_numbered(assembly_.is_mips ? "$ra" : "ra");
        assembly_.register_names[link] = assembly_.is_mips ? "$ra" : "ra";
        std::string function = "(top)";
        for (Line& line : lines_) {
            line_ = &line;
            simplify(line);
            const Address address = statement_size * assembly_.statements.size();
            function = labels.contains(address) ? labels[address] : function;
            Statement statement = statement_of(line, link);
            if (line.comment_hides_statement) {
                warn(
                    "is followed by a comment that looks like a statement; give each its own line");
            } else if (statement.mnemonic.kind >= InstructionClass::float_add &&
                       statement.mnemonic.kind <= InstructionClass::float_divide &&
                       statement.result < first_float &&
                       statement.first.name + statement.second.name >= first_float) {
                warn("gives no true result, since floating-point values are not worked out");
            }
            statement.record.address = address;
            statement.note = {line.text, function, "", line.number};
            assembly_.statements.push_back(std::move(statement));
        }
        return std::move(assembly_);
    }

private:
    [[noreturn]] void refuse(const std::string& problem) const { line_->refuse(problem); }

    void warn(std::string_view problem) {
        constexpr std::size_t most_warnings = 5;
        if (assembly_.warnings.size() < most_warnings) {
            assembly_.warnings.push_back(
                fmt::format("line {}: {} {}", line_->number, quote(line_->text), problem));
        }
    }

    void expect(std::size_t least, std::size_t most, std::string_view example) const {
        if (line_->operands.size() < least || line_->operands.size() > most) {
            refuse(fmt::format("should be like `{}{}`", line_->mnemonic, example));
        }
    }

    Register register_in(const std::string& text) {
        const auto name = register_numbered(text);
        if (!name) {
            refuse("has " + quote(text) +
                   " where a register belongs, such as $2, r2, x2, t0 or f2");
        }
        assembly_.register_names[*name] = text;
        return *name;
    }

    unsigned low_bits() const { return assembly_.is_mips ? 16 : 12; }

    std::uint64_t constant_in(std::string_view text) {
        return symbols_.value_of(text, *line_, low_bits());
    }

    Address label_in(const std::string& text) const {
        // In a listing with numbered lines, a numeric target means the first line with that number.
        for (const std::string& name : {text, text + ".1"}) {
            if (symbols_.labels().contains(name)) {
                return symbols_.labels().at(name);
            }
        }
        refuse("goes to " + quote(text) + ", which no statement has as its label");
    }

    /// An undefined name is accepted only in an address, so that a misspelt register is never taken
    /// for a label.
    Operand operand_in(const std::string& text, bool is_address = false) {
        if (const std::size_t open = text.rfind('('); is_address && open != std::string::npos &&
                                                      text.ends_with(')') &&
                                                      (text[0] != '%' || open > 3)) {
            return {register_in(text.substr(open + 1, text.size() - open - 2)),
                    open == 0 ? 0 : constant_in(text.substr(0, open))};
        }
        const bool is_number =
            std::string_view("%#+-0123456789").find(text[0]) != std::string_view::npos ||
            symbols_.defines(text.substr(0, text.find_first_of("+-")));
        return register_numbered(text) || (!is_number && !is_address)
                   ? Operand{register_in(text)}
                   : Operand{0, constant_in(text)};
    }

    void read_arithmetic(Statement& statement) {
        const std::vector<std::string>& operands = line_->operands;
        expect(2, 3, " $1, $2, $3");
        if (assembly_.is_mips && !line_->mnemonic.starts_with('d')) {
            statement.mnemonic.operation = word_form(statement.mnemonic.operation);
        }
        statement.result = register_in(operands[0]);
        statement.first = {register_in(operands[operands.size() - 2])};
        statement.second = operand_in(operands.back());
        const InstructionClass kind = statement.mnemonic.kind;
        if (reads_hi_lo_ && operands.size() == 2 &&
            (kind == InstructionClass::multiply || kind == InstructionClass::divide)) {
            statement.result = lo_register;
            statement.remainder = hi_register;
        }
    }

    void read_load_store(Statement& statement) {
        const std::vector<std::string>& operands = line_->operands;
        // A third operand is the scratch register of RISC-V's store to a name.
        expect(2, operands.size() == 3 && symbols_.defines(operands[1]) ? 3 : 2, " $1, 8($2)");
        // Some books write a store's address first.
        const bool store = statement.mnemonic.form == Form::store;
        const std::size_t data = store && operands[0].ends_with(')') ? 1 : 0;
        statement.first = operand_in(operands[1 - data], true);
        (store ? statement.second.name : statement.result) = register_in(operands[data]);
        (store ? statement.record.stores : statement.record.loads) = 1;
    }

    void read_jump(Statement& statement, Register link) {
        const std::vector<std::string>& operands = line_->operands;
        const bool calls = statement.mnemonic.form == Form::call;
        line_->mnemonic == "ret" ? expect(0, 0, "") : expect(1, calls ? 2 : 1, " label");
        const std::string last =
            operands.empty() ? assembly_.register_names[link] : operands.back();
        const bool indirect = register_numbered(last) || last.ends_with(')');
        statement.target = indirect ? operand_in(last, true) : Operand{0, label_in(last)};
        statement.result = operands.size() == 2 ? register_in(operands[0]) : calls ? link : 0;
        if (statement.result != 0) {
            statement.record.branch =
                indirect ? BranchKind::indirect_call : BranchKind::direct_call;
        } else {
            statement.record.branch = statement.target.name == link ? BranchKind::function_return
                                      : indirect                    ? BranchKind::indirect_jump
                                                                    : BranchKind::direct_jump;
        }
    }

    void read_operands(Statement& statement, Register link) {
        const std::vector<std::string>& operands = line_->operands;
        switch (statement.mnemonic.form) {
        case Form::arithmetic:
            return read_arithmetic(statement);
        case Form::unary:
        case Form::upper:
            expect(2, 2, " $1, $2");
            statement.result = register_in(operands[line_->mnemonic == "mtc1" ? 1 : 0]);
            statement.second = operand_in(operands[line_->mnemonic == "mtc1" ? 0 : 1],
                                          line_->mnemonic.ends_with("la"));
            if (std::uint64_t& constant = statement.second.constant;
                statement.mnemonic.form == Form::upper) {
                constant = riscv::extend_word(constant << low_bits());
            } else if (assembly_.is_mips && constant >> 32 == 0) {
                constant = riscv::extend_word(constant);
            }
            return;
        case Form::fused:
            expect(4, 4, " f1, f2, f3, f4");
            statement.result = register_in(operands[0]);
            statement.first = {register_in(operands[1])};
            statement.second = {register_in(operands[2])};
            statement.target = {register_in(operands[3])};
            return;
        case Form::from_hi_lo:
            expect(1, 1, " $1");
            statement.result = register_in(operands[0]);
            statement.second = {line_->mnemonic == "mflo" ? lo_register : hi_register};
            return;
        case Form::load:
        case Form::store:
            return read_load_store(statement);
        case Form::branch:
            line_->mnemonic.ends_with('z') ? expect(2, 2, " $1, label")
                                           : expect(3, 3, " $1, $2, label");
            statement.first = {register_in(operands[0])};
            statement.second = operands.size() == 3 ? operand_in(operands[1]) : Operand{};
            statement.target = {0, label_in(operands.back())};
            statement.record.branch = BranchKind::conditional;
            return;
        case Form::jump:
        case Form::call:
            return read_jump(statement, link);
        case Form::system:
            return expect(0, 1, "");
        default:
            return expect(0, 0, "");
        }
    }

    Statement statement_of(const Line& line, Register link) {
        const auto mnemonic = mnemonic_named(line.mnemonic);
        if (!mnemonic && (line.mnemonic.starts_with("bc1") ||
                          (assembly_.is_mips && line.mnemonic.starts_with("c.")))) {
            refuse("goes by floating-point values, which are not worked out; branch on integers");
        }
        if (!mnemonic) {
            const std::string guess = suggestion(line.mnemonic, mnemonic_names());
            refuse("has no mnemonic that Strata knows" +
                   (guess.empty() ? "; see docs/courses/listings.md" : guess));
        }
        Statement statement{.mnemonic = *mnemonic,
                            .record = {.kind = mnemonic->kind, .length = statement_size}};
        read_operands(statement, link);
        const std::array sources{statement.first.name, statement.second.name,
                                 statement.target.name};
        const std::array results{statement.result, statement.remainder};
        std::remove_copy(sources.begin(), sources.end(), statement.record.sources.begin(), 0);
        std::remove_copy(results.begin(), results.end(), statement.record.destinations.begin(), 0);
        return statement;
    }

    std::vector<Line> lines_;
    const Line* line_ = nullptr;
    SymbolTable symbols_;
    bool reads_hi_lo_ = false;
    Assembly assembly_;
};

} // namespace

Assembly assemble(Input input) {
    return Assembler(std::move(input)).assemble();
}

std::pair<int, int> count_statements(Bytes head) {
    constexpr int lines_tried = 50;
    std::pair<int, int> counts;
    try {
        for (TextReader reader(input_from(head));
             counts.first + counts.second < lines_tried && reader.next();) {
            const Line line = split(reader);
            // A word such as "LD" before nothing but numbers is a line of a memory trace.
            const bool reference =
                kind_named(line.mnemonic) && !line.operands.empty() &&
                std::ranges::all_of(line.operands, [](const std::string& operand) {
                    return parse_hex(operand).has_value();
                });
            // A misspelt mnemonic is still a statement, whose error the assembler will explain.
            const bool statement = (mnemonic_named(line.mnemonic) && !reference) ||
                                   (line.operands.size() > 1 && !parse_decimal(line.mnemonic) &&
                                    register_numbered(line.operands[0]));
            (statement ? counts.first : counts.second) += line.is_statement() ? 1 : 0;
        }
    } catch (const Damage&) {
        return {0, 1};
    }
    return counts;
}

} // namespace strata::listing
