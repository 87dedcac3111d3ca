// Describes AArch64 instructions. Capstone 4 is often wrong about which operands are written, so
// that is inferred from the mnemonic.
#include <strata/frontend/native/native_decoder.hpp>

#include <capstone/capstone.h>

namespace strata::aarch64 {
namespace {

constexpr Register frame_pointer = 29, link = 30, first_vector = 32, flags = 64;

Register whole_register(unsigned name) {
    if (name - ARM64_REG_X0 < frame_pointer || name - ARM64_REG_W0 <= link) {
        return static_cast<Register>(name - (name >= ARM64_REG_X0 ? ARM64_REG_X0 : ARM64_REG_W0));
    }
    for (const unsigned first :
         {ARM64_REG_B0, ARM64_REG_H0, ARM64_REG_S0, ARM64_REG_D0, ARM64_REG_Q0, ARM64_REG_V0}) {
        if (name - first < 32) {
            return static_cast<Register>(first_vector + name - first);
        }
    }
    if (name == ARM64_REG_X29 || name == ARM64_REG_X30) {
        return name == ARM64_REG_X29 ? frame_pointer : link;
    }
    return name == ARM64_REG_SP || name == ARM64_REG_WSP ? stack_pointer : no_register;
}

InstructionClass class_of(std::string_view name) {
    for (const auto& [prefixes, kind] :
         {std::pair{"mul madd msub mneg mla mls smul umul smadd umadd smsub umsub smlal umlal",
                    InstructionClass::multiply},
          {"sdiv udiv", InstructionClass::divide},
          {"fdiv fsqrt", InstructionClass::float_divide},
          {"fmul fnmul fmadd fmsub fnmadd fnmsub fmla fmls", InstructionClass::float_multiply},
          {"f scvtf ucvtf", InstructionClass::float_add}}) {
        if (starts_with_any(name, prefixes)) {
            return kind;
        }
    }
    return InstructionClass::integer;
}

BranchKind branch_of(std::string_view name) {
    for (const auto& [exact, kind] : {std::pair{"b", BranchKind::direct_jump},
                                      {"br", BranchKind::indirect_jump},
                                      {"bl", BranchKind::direct_call},
                                      {"blr", BranchKind::indirect_call},
                                      {"ret", BranchKind::function_return}}) {
        if (name == exact) {
            return kind;
        }
    }
    return starts_with_any(name, "b. cbz cbnz tbz tbnz") ? BranchKind::conditional
                                                         : BranchKind::none;
}

} // namespace

void describe(const cs_insn& instruction, Instruction& record) {
    const cs_arm64& detail = instruction.detail->arm64;
    const std::string_view name = instruction.mnemonic;
    record.kind = class_of(name);
    record.branch = branch_of(name);
    const bool compares = starts_with_any(name, "cmp cmn tst ccm fcmp fccmp");
    const bool is_store_exclusive = starts_with_any(name, "stx stlx");
    const bool has_result = record.branch == BranchKind::none && !compares &&
                            (is_store_exclusive || !starts_with_any(name, "st msr prfm dc ic"));
    const bool reads_destination =
        starts_with_any(name, "movk bfi bfxil bfm ins mla mls fmla fmls smlal umlal bsl bit bif");
    bool before_address = name.starts_with("ld");
    for (int index = 0; index < detail.op_count; ++index) {
        const cs_arm64_op& operand = detail.operands[index];
        if (operand.type == ARM64_OP_MEM) {
            before_address = false;
            add_register(record.sources, whole_register(operand.mem.base));
            add_register(record.sources, whole_register(operand.mem.index));
            add_register(record.destinations,
                         detail.writeback ? whole_register(operand.mem.base) : no_register);
        } else if (operand.type == ARM64_OP_REG) {
            const bool written = before_address || (index == 0 && has_result);
            add_register(record.destinations, written ? whole_register(operand.reg) : no_register);
            add_register(record.sources, !written || reads_destination || operand.vector_index >= 0
                                             ? whole_register(operand.reg)
                                             : no_register);
        }
    }
    if (compares || starts_with_any(name, "adds subs ands bics negs adcs sbcs")) {
        add_register(record.destinations, flags);
    }
    if (starts_with_any(name, "b. cs cinc cinv cneg ccm fcsel fccmp adc sbc ngc")) {
        add_register(record.sources, flags);
    }
    if (record.is_call()) {
        add_register(record.destinations, link);
    } else if (record.branch == BranchKind::function_return && detail.op_count == 0) {
        add_register(record.sources, link);
    }
}

std::vector<std::string> register_names() {
    std::vector<std::string> names(flags + 1, "flags");
    for (unsigned number = 0; number < flags; ++number) {
        names[number] = (number < first_vector ? "x" : "v") + std::to_string(number % first_vector);
    }
    names[stack_pointer] = "sp";
    return names;
}

} // namespace strata::aarch64
