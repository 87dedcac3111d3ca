#include <strata/traces/records.hpp>

#include <utility>

namespace strata {

std::string_view name_of(InstructionClass kind) {
    constexpr std::array<std::string_view, instruction_classes> names{
        "integer",      "multiply", "divide", "float_add", "float_multiply",
        "float_divide", "load",     "store",  "branch"};
    return names.at(static_cast<std::size_t>(kind));
}

std::string_view name_of(BranchKind kind) {
    constexpr std::array<std::string_view, branch_kinds> names{
        "none",        "conditional",   "direct_jump", "indirect_jump",
        "direct_call", "indirect_call", "return",      "other"};
    return names.at(static_cast<std::size_t>(kind));
}

std::string_view name_of(ReferenceKind kind) {
    constexpr std::array<std::string_view, reference_kinds> names{
        "read", "write", "fetch", "misc", "copy_back", "invalidate", "modify"};
    return names.at(static_cast<std::size_t>(kind));
}

std::string_view name_of(StreamKind kind) {
    constexpr std::array<std::string_view, 3> names{"instructions", "references", "branches"};
    return names.at(static_cast<std::size_t>(kind));
}

Records Records::take(std::uint64_t count) {
    if (count >= size()) {
        return std::exchange(*this, {});
    }
    if (instructions.empty()) {
        const std::size_t known = origins.empty() ? 0 : count;
        const Records front{{}, references.first(count), origins.first(known)};
        *this = {{}, references.subspan(count), origins.subspan(known)};
        return front;
    }
    std::size_t operands = 0;
    for (const Instruction& instruction : instructions.first(count)) {
        operands += instruction.operands();
    }
    const Records front{instructions.first(count), references.first(operands)};
    *this = {instructions.subspan(count), references.subspan(operands)};
    return front;
}

} // namespace strata
