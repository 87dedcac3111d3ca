#include <strata/frontend/native/capstone.hpp>
#include <strata/frontend/native/native_decoder.hpp>

#include <algorithm>

namespace strata::x86 {
namespace {

constexpr Register flags = 16, first_vector = 17, x87 = first_vector + 32;

/// Maps a Capstone register to our number for its whole register. The x87 stack and the MMX
/// registers that alias it count as one register.
Register whole_register(unsigned name) {
    constexpr std::array<std::array<unsigned, 5>, 8> legacy_registers{
        {{X86_REG_RAX, X86_REG_EAX, X86_REG_AX, X86_REG_AL, X86_REG_AH},
         {X86_REG_RCX, X86_REG_ECX, X86_REG_CX, X86_REG_CL, X86_REG_CH},
         {X86_REG_RDX, X86_REG_EDX, X86_REG_DX, X86_REG_DL, X86_REG_DH},
         {X86_REG_RBX, X86_REG_EBX, X86_REG_BX, X86_REG_BL, X86_REG_BH},
         {X86_REG_RSP, X86_REG_ESP, X86_REG_SP, X86_REG_SPL, X86_REG_SPL},
         {X86_REG_RBP, X86_REG_EBP, X86_REG_BP, X86_REG_BPL, X86_REG_BPL},
         {X86_REG_RSI, X86_REG_ESI, X86_REG_SI, X86_REG_SIL, X86_REG_SIL},
         {X86_REG_RDI, X86_REG_EDI, X86_REG_DI, X86_REG_DIL, X86_REG_DIL}}};
    for (std::size_t index = 0; index < legacy_registers.size(); ++index) {
        if (std::find(legacy_registers[index].begin(), legacy_registers[index].end(), name) !=
            legacy_registers[index].end()) {
            return static_cast<Register>(index);
        }
    }
    for (const unsigned first : {X86_REG_R8, X86_REG_R8D, X86_REG_R8W, X86_REG_R8B}) {
        if (name - first < 8) {
            return static_cast<Register>(8 + name - first);
        }
    }
    for (const unsigned first : {X86_REG_XMM0, X86_REG_YMM0, X86_REG_ZMM0}) {
        if (name - first < 32) {
            return static_cast<Register>(first_vector + name - first);
        }
    }
    if (name - X86_REG_ST0 < 8 || name - X86_REG_MM0 < 8 || name == X86_REG_FPSW) {
        return x87;
    }
    return name == X86_REG_EFLAGS ? flags : no_register;
}

InstructionClass class_of(std::string_view name) {
    name.remove_prefix(name.starts_with('v') ? 1 : 0);
    if (name == "mul" || name == "imul" || name == "mulx" || starts_with_any(name, "pmul pmadd")) {
        return InstructionClass::multiply;
    }
    if (name == "div" || name == "idiv") {
        return InstructionClass::divide;
    }
    if (starts_with_any(name,
                        "div sqrt fdiv fidiv fsqrt fprem fsin fcos fptan fpatan fyl2x f2xm1")) {
        return InstructionClass::float_divide;
    }
    if (starts_with_any(name, "mul fmul fimul fmadd fmsub fnmadd fnmsub dpp rcp rsqrt")) {
        return InstructionClass::float_multiply;
    }
    return starts_with_any(name,
                           "adds addp subs subp min max cvt round comis ucomis hadd hsub fadd "
                           "fiadd fsub fisub fcom fucom")
               ? InstructionClass::float_add
               : InstructionClass::integer;
}

BranchKind branch_of(std::string_view name, bool direct) {
    if (name == "call") {
        return direct ? BranchKind::direct_call : BranchKind::indirect_call;
    }
    if (name == "jmp") {
        return direct ? BranchKind::direct_jump : BranchKind::indirect_jump;
    }
    if (name == "ret") {
        return BranchKind::function_return;
    }
    return starts_with_any(name, "j loop") ? BranchKind::conditional : BranchKind::none;
}

} // namespace

void describe(const Capstone& capstone, const cs_insn& instruction, Instruction& record) {
    const cs_x86& detail = instruction.detail->x86;
    const std::string_view mnemonic = instruction.mnemonic;
    const std::string_view name = mnemonic.substr(mnemonic.rfind(' ') + 1); // after any prefix
    record.kind = class_of(name);
    record.branch = branch_of(name, detail.op_count > 0 && detail.operands[0].type == X86_OP_IMM);
    record.steps_stack = name == "call" || name == "ret" || name == "push" || name == "pop";
    if (name == "nop") {
        return;
    }
    const auto [read, written] = capstone.accesses(instruction);
    // A zeroing idiom, such as `xor eax, eax`, does not depend on the register's old value.
    const cs_x86_op* last = &detail.operands[std::max<int>(detail.op_count, 2) - 1];
    const bool is_zero_idiom = detail.op_count >= 2 && last->type == X86_OP_REG &&
                               last[-1].type == X86_OP_REG && last->reg == last[-1].reg &&
                               (name == "sub" || starts_with_any(name, "xor pxor vxor vpxor"));
    for (const unsigned source : std::span(read).first(is_zero_idiom ? 0 : read.size())) {
        add_register(record.sources, whole_register(source));
    }
    // Two faults of Capstone 4 are corrected here: it says that `test` writes the accumulator, and
    // that `cmov` does not read its destination.
    for (const unsigned destination : written) {
        add_register(record.destinations, name == "test" ? flags : whole_register(destination));
    }
    if (name.starts_with("cmov")) {
        add_register(record.sources, whole_register(detail.operands[0].reg));
    }
}

std::vector<std::string> register_names() {
    std::vector<std::string> names{"rax", "rcx", "rdx", "rbx", "rsp", "rbp", "rsi", "rdi"};
    for (unsigned number = 8; number < x87; ++number) {
        names.push_back(number < flags    ? "r" + std::to_string(number)
                        : number == flags ? "flags"
                                          : "xmm" + std::to_string(number - first_vector));
    }
    names.emplace_back("st");
    return names;
}

} // namespace strata::x86
