#include <strata/experiments/observers/instruction_text.hpp>

namespace strata {

std::string_view operation_of(const Instruction& instruction) {
    return instruction.branch == BranchKind::none ? name_of(instruction.kind)
                                                  : name_of(instruction.branch);
}

std::string register_list(std::span<const Register> registers) {
    std::string text;
    for (const Register name : registers) {
        if (name != no_register) {
            text += (text.empty() ? "r" : " r") + std::to_string(name);
        }
    }
    return text;
}

std::string describe(const Instruction& instruction, const CodeMap& code) {
    if (const CodeNote& note = code.note_at(instruction.address); !note.text.empty()) {
        return note.text;
    }
    std::string text(operation_of(instruction));
    const std::string written = register_list(instruction.destinations);
    const std::string read = register_list(instruction.sources);
    text += written.empty() ? "" : " " + written;
    return read.empty() ? text : text + " <- " + read;
}

} // namespace strata
