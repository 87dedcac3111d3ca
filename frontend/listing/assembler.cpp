#include <strata/frontend/listing/assembler.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/traces/input/text_reader.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <sstream>

namespace strata::listing {
namespace {

constexpr std::size_t most_statements = 100'000;
constexpr Register first_float = 64, low = 128, high = 129;
/// A name that is no label stands for data, and each gets this much room from here up.
constexpr Address data_spacing = 1 << 20;

struct Line {
    std::uint32_t number = 0;
    std::string text;
    std::vector<std::string> labels;
    std::string mnemonic;
    std::vector<std::string> operands;
};

/// A `#` right before a number marks an immediate, as it does in DLX; any other opens a comment.
std::string_view without_comment(std::string_view text) {
    for (std::size_t at = 0; at < text.size(); ++at) {
        const std::string_view before = trim(text.substr(0, at));
        const bool immediate =
            before.ends_with(',') && at + 1 < text.size() &&
            std::string_view("-0123456789").find(text[at + 1]) != std::string_view::npos;
        if ((text[at] == '#' && !immediate) || text[at] == ';' || text.substr(at, 2) == "//") {
            return before;
        }
    }
    return trim(text);
}

Line split(const TextReader& reader) {
    Line line{static_cast<std::uint32_t>(reader.line_number())};
    std::string rest(without_comment(reader.line()));
    // Slides and PDF files set these in place of a space and of a minus.
    for (const auto& [fancy, plain] : {std::pair{"\xc2\xa0", " "},
                                       {"\xe2\x88\x92", "-"},
                                       {"\xe2\x80\x93", "-"},
                                       {"\t", " "},
                                       {"  ", " "}}) {
        for (std::size_t at = 0; (at = rest.find(fancy, at)) != std::string::npos;) {
            rest.replace(at, std::string_view(fancy).size(), plain);
        }
    }
    for (std::size_t colon = 0; (colon = rest.find(':')) != std::string::npos;
         rest.erase(0, colon + 1)) {
        line.labels.push_back(lower_case(trim(rest.substr(0, colon))));
    }
    line.text = trim(rest);
    std::string words;
    for (const char letter : lower_case(line.text)) {
        const bool joins =
            letter == ')' || (letter == '(' && !words.ends_with(", ") && !words.ends_with(','));
        words.resize(words.size() - (joins && words.ends_with(' ') ? 1 : 0));
        words += letter == ' ' && words.ends_with('(') ? "" : std::string(1, letter);
    }
    std::replace(words.begin(), words.end(), ',', ' ');
    std::istringstream list(words);
    list >> line.mnemonic;
    line.operands.assign(std::istream_iterator<std::string>(list), {});
    line.mnemonic = line.mnemonic.starts_with('.') ? "" : line.mnemonic; // a directive
    return line;
}

std::optional<Register> register_numbered(std::string_view name) {
    constexpr std::string_view mips = " zero at v0 v1 a0 a1 a2 a3 t0 t1 t2 t3 t4 t5 t6 t7 s0 s1 s2 "
                                      "s3 s4 s5 s6 s7 t8 t9 k0 k1 gp sp fp ra ";
    const bool dollar = name.starts_with('$');
    name.remove_prefix(dollar ? 1 : 0);
    const bool lettered = name.starts_with('r') || name.starts_with('x') || name.starts_with('f');
    if (const auto number = parse_decimal(name.substr(lettered ? 1 : 0));
        number && (dollar || lettered) && *number < first_float) {
        return static_cast<Register>(*number + (name[0] == 'f' ? first_float : 0));
    }
    if (const std::size_t at = mips.find(" " + std::string(name) + " ");
        dollar && at != std::string_view::npos) {
        return static_cast<Register>(std::count(mips.begin(), mips.begin() + at, ' '));
    }
    static const std::vector<std::string> names = riscv::register_names();
    const auto index =
        std::find(names.begin(), names.end(), name == "fp" ? "s0" : name) - names.begin();
    if (dollar || index == std::ssize(names)) {
        return std::nullopt;
    }
    return static_cast<Register>(
        index < riscv::first_float ? index : index - riscv::first_float + first_float);
}

class Assembler {
public:
    explicit Assembler(Input input) {
        for (TextReader reader(std::move(input)); reader.next();) {
            Line line = split(reader);
            line_ = &line;
            for (const std::string& label : line.labels) {
                if (!symbols_.emplace(label, statement_size * lines_.size()).second) {
                    refuse("has the label " + quote(label) + " a second time; rename one");
                }
            }
            // A title is only words, where a statement has registers or commas.
            const bool title =
                lines_.empty() && !mnemonic_named(line.mnemonic) &&
                line.text.find_first_of(",$") == std::string::npos &&
                std::none_of(line.operands.begin(), line.operands.end(), register_numbered);
            if (lines_.size() == most_statements) {
                refuse(
                    "is past the limit of 100,000 statements; give a program or a trace instead");
            }
            has_special_ |= line.mnemonic == "mflo" || line.mnemonic == "mfhi";
            is_mips_ |= line.text.find('$') != std::string::npos;
            if (!line.mnemonic.empty() && !title) {
                lines_.push_back(std::move(line));
            }
        }
        assembly_.register_names.resize(high + 1);
        assembly_.register_names[low] = "lo";
        assembly_.register_names[high] = "hi";
    }

    Assembly assemble() {
        std::map<Address, std::string> labels;
        for (const auto& [label, address] : symbols_) {
            labels[address] = label;
        }
        const auto link = *register_numbered(is_mips_ ? "$ra" : "ra");
        assembly_.register_names[link] = is_mips_ ? "$ra" : "ra";
        std::string function;
        for (const Line& line : lines_) {
            line_ = &line;
            const Address address = statement_size * assembly_.statements.size();
            function = labels.contains(address) ? labels[address] : function;
            Statement statement = statement_of(line, link);
            statement.record.address = address;
            statement.note = {line.text, function, "", line.number};
            assembly_.statements.push_back(std::move(statement));
        }
        return std::move(assembly_);
    }

private:
    [[noreturn]] void refuse(const std::string& problem) const {
        throw Error(fmt::format("line {}: {} {}", line_->number, quote(line_->text), problem));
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

    std::uint64_t constant_in(std::string_view text, bool must_be_label) {
        text.remove_prefix(text.starts_with('#') || text.starts_with('+') ? 1 : 0);
        const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
        const auto number = digits.starts_with("0x") ? parse_hex(digits) : parse_decimal(digits);
        const bool is_name = !text.empty() && (text[0] < '0' || text[0] > '9') &&
                             text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.") ==
                                 std::string_view::npos;
        if (const auto known = symbols_.find(std::string(text)); known != symbols_.end()) {
            return known->second;
        }
        if (must_be_label) {
            refuse("goes to " + quote(text) + ", which no line has as its label");
        }
        if (!number && !is_name) {
            refuse("has " + quote(text) + " where a register, a number or a name belongs");
        }
        return number ? (digits == text ? *number : -*number)
                      : data_.try_emplace(std::string(text), data_spacing * (data_.size() + 1))
                            .first->second;
    }

    /// Only in an address may a name be new, so that a misspelt register is never taken for one.
    Operand operand_in(const std::string& text, bool is_address = false) {
        if (const std::size_t open = text.find('(');
            is_address && open != std::string::npos && text.ends_with(')')) {
            return {register_in(text.substr(open + 1, text.size() - open - 2)),
                    open == 0 ? 0 : constant_in(text.substr(0, open), false)};
        }
        const bool is_number =
            std::string_view("#+-0123456789").find(text[0]) != std::string_view::npos;
        return register_numbered(text) || (!is_number && !is_address)
                   ? Operand{register_in(text)}
                   : Operand{0, constant_in(text, false)};
    }

    void read_arithmetic(Statement& statement) {
        const std::vector<std::string>& operands = line_->operands;
        expect(2, 3, " $1, $2, $3");
        statement.result = register_in(operands[0]);
        statement.first = {register_in(operands[operands.size() - 2])};
        statement.second = operand_in(operands.back());
        const InstructionClass kind = statement.mnemonic.kind;
        if (has_special_ && operands.size() == 2 &&
            (kind == InstructionClass::multiply || kind == InstructionClass::divide)) {
            statement.result = low;
            statement.remainder = high;
        }
    }

    void read_transfer(Statement& statement) {
        const std::vector<std::string>& operands = line_->operands;
        expect(2, 2, " $1, 8($2)");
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
        statement.target = indirect ? operand_in(last, true) : Operand{0, constant_in(last, true)};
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
            statement.second =
                operand_in(operands[line_->mnemonic == "mtc1" ? 0 : 1], line_->mnemonic == "la");
            statement.second.constant <<= statement.mnemonic.form == Form::unary ? 0
                                          : is_mips_                             ? 16
                                                                                 : 12;
            return;
        case Form::fused:
            expect(4, 4, " f1, f2, f3, f4");
            statement.result = register_in(operands[0]);
            statement.first = {register_in(operands[1])};
            statement.second = {register_in(operands[2])};
            statement.target = {register_in(operands[3])};
            return;
        case Form::from_special:
            expect(1, 1, " $1");
            statement.result = register_in(operands[0]);
            statement.second = {line_->mnemonic == "mflo" ? low : high};
            return;
        case Form::load:
        case Form::store:
            return read_transfer(statement);
        case Form::branch:
            line_->mnemonic.ends_with('z') ? expect(2, 2, " $1, label")
                                           : expect(3, 3, " $1, $2, label");
            statement.first = {register_in(operands[0])};
            statement.second = operands.size() == 3 ? operand_in(operands[1]) : Operand{};
            statement.target = {0, constant_in(operands.back(), true)};
            statement.record.branch = BranchKind::conditional;
            return;
        case Form::jump:
        case Form::call:
            return read_jump(statement, link);
        default:
            return expect(0, 0, "");
        }
    }

    Statement statement_of(const Line& line, Register link) {
        const auto mnemonic = mnemonic_named(line.mnemonic);
        if (!mnemonic) {
            const std::string guess = suggestion(line.mnemonic, mnemonic_names());
            refuse("has no mnemonic that Strata knows" +
                   (guess.empty() ? "; see docs/listings.md" : guess));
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
    std::map<std::string, Address> symbols_;
    std::map<std::string, Address> data_;
    bool has_special_ = false;
    bool is_mips_ = false;
    Assembly assembly_;
};

} // namespace

Assembly assemble(Input input) {
    return Assembler(std::move(input)).assemble();
}

std::pair<int, int> survey(Bytes head) {
    constexpr int lines_tried = 50;
    std::pair<int, int> counts;
    try {
        for (TextReader reader(input_from(head));
             counts.first + counts.second < lines_tried && reader.next();) {
            const Line line = split(reader);
            // A misspelt mnemonic is still a statement, whose error the assembler will explain.
            const bool statement =
                mnemonic_named(line.mnemonic) ||
                (line.operands.size() > 1 && register_numbered(line.operands[0]));
            (statement ? counts.first : counts.second) += line.mnemonic.empty() ? 0 : 1;
        }
    } catch (const Damage&) {
        return {0, 1};
    }
    return counts;
}

} // namespace strata::listing
