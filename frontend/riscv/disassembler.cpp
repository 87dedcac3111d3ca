#include <strata/frontend/riscv/encodings.hpp>

#include <fmt/core.h>

#include <map>

namespace strata::riscv {
namespace {

std::string name_of(Register number) {
    if (number == x0_sink || number < 5) {
        return std::array{"zero", "ra", "sp", "gp", "tp"}[number % x0_sink];
    }
    const bool is_float = number >= first_float;
    const int index = number % first_float;
    const auto [group, first] = index < 8    ? std::pair('t', is_float ? 0 : 5)
                                : index < 10 ? std::pair('s', 8)
                                : index < 18 ? std::pair('a', 10)
                                : index < 28 ? std::pair('s', 16)
                                             : std::pair('t', is_float ? 20 : 25);
    return fmt::format("{}{}{}", is_float ? "f" : "", group, index - first);
}

std::string operand_text(char letter, const Decoded& decoded) {
    const auto value = static_cast<std::int64_t>(decoded.immediate);
    switch (letter | 0x20) {
    case 'd':
        return name_of(decoded.rd);
    case 's':
        return name_of(decoded.rs1);
    case 't':
        return name_of(decoded.rs2);
    case 'r':
        return name_of(decoded.rs3);
    case 'o':
    case 'q':
        return fmt::format("{}({})", value, name_of(decoded.rs1));
    case 'a':
        return "(" + name_of(decoded.rs1) + ")";
    case 'u':
    case 'p':
        return fmt::format("{:#x}", decoded.word >> 12);
    case 'b':
    case 'j':
        return fmt::format("{:#x}", decoded.immediate);
    case 'c': {
        const std::map<std::uint32_t, std::string> names{{1, "fflags"},   {2, "frm"},
                                                         {3, "fcsr"},     {0xc00, "cycle"},
                                                         {0xc01, "time"}, {0xc02, "instret"}};
        const auto found = names.find(decoded.word >> 20);
        return found == names.end() ? fmt::format("{:#x}", decoded.word >> 20) : found->second;
    }
    case 'm':
        return std::array{"rne", "rtz", "rdn", "rup", "rmm", "5", "6", ""}[decoded.rounding];
    default:
        return std::to_string(value);
    }
}

/// The mnemonic and operands that a programmer would write, which may be those of a
/// pseudo-instruction.
std::pair<std::string_view, std::string_view> pseudo_instruction(const Encoding& encoding,
                                                                 const Decoded& decoded) {
    const bool no_result = decoded.rd == x0_sink;
    if (encoding.name == "addi" && decoded.rs1 == 0) {
        return {"li", "di"};
    }
    if (encoding.name == "addi" && decoded.immediate == 0) {
        return {"mv", "ds"};
    }
    if (encoding.name == "add" && decoded.rs1 == 0) {
        return {"mv", "dt"};
    }
    if (encoding.name == "jal" && no_result) {
        return {"j", "j"};
    }
    if (encoding.name == "jalr" && no_result && decoded.rs1 == return_address &&
        decoded.immediate == 0) {
        return {"ret", ""};
    }
    // A conversion that is always exact is written with no rounding mode.
    if (decoded.is_double() &&
        (decoded.operation == Operation::to_other_format ||
         (decoded.operation == Operation::from_integer && (decoded.word >> 21 & 1) == 0))) {
        return {encoding.name, encoding.operands.substr(0, 2)};
    }
    return {encoding.name, encoding.operands};
}

} // namespace

std::string disassemble(const Decoded& decoded) {
    if (decoded.operation == Operation::illegal) {
        return fmt::format(".insn {:#0{}x}", decoded.word, 2 * decoded.length + 2);
    }
    const auto [name, operands] = pseudo_instruction(*encoding_of(decoded.word), decoded);
    std::string text(name);
    if (const std::size_t at = text.find('?'); at != std::string::npos) {
        text[at] = decoded.is_double() ? 'd' : is_atomic(decoded.operation) ? 'w' : 's';
    }
    if (is_atomic(decoded.operation)) {
        text += std::array{"", ".rl", ".aq", ".aqrl"}[decoded.word >> 25 & 3];
    }
    const char* separator = " ";
    for (const char letter : operands) {
        const std::string operand = operand_text(letter, decoded);
        text += operand.empty() ? "" : separator + operand;
        separator = ", ";
    }
    return text;
}

std::vector<std::string> register_names() {
    std::vector<std::string> names(x0_sink);
    for (Register number = 0; number < x0_sink; ++number) {
        names[number] = name_of(number);
    }
    return names;
}

} // namespace strata::riscv
