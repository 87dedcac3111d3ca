// The generated code keeps the arguments of `Step::Handler` where the calling convention puts them:
// the state in rdi, the budget in rdx, the memory in rcx and its permissions in r8. The step goes
// into rsi only at a jump. The guest's registers stay in the state; rax, r9 and r10 are scratch.
#include <strata/frontend/riscv/x86_steps.hpp>

#include <xbyak/xbyak.h>

#include <deque>

namespace strata::riscv {
namespace {

using Op = Operation;
static_assert(offsetof(InterpreterState, registers.file) == 0 && offsetof(Step, handler) == 0);

class Emitter : public Xbyak::CodeGenerator {
public:
    explicit Emitter(std::span<std::uint8_t> out) : CodeGenerator(out.size(), out.data()) {
        setDefaultJmpNEAR(true);
    }

    void write(Step& step, const Decoded& decoded) {
        const Step::Handler interpreted = step.handler;
        const Op operation = decoded.operation;
        // A step that takes its operand from rax cannot be a jump target, so it keeps its
        // interpreter handler as its entry point.
        if (in_rax_ != step.rs1) {
            step.handler = getCurr<Step::Handler>();
        }
        Register result = no_register;
        if (is_arithmetic(operation) && is_translated(operation)) {
            first_operand(step);
            decoded.has_immediate ? mov(r9, step.immediate) : mov(r9, guest(step.rs2));
            arithmetic(operation);
            mov(guest(result = step.rd), rax);
        } else if (is_conditional(operation)) {
            first_operand(step);
            cmp(rax, guest(step.rs2));
            branch(operation, cold_path(step, interpreted, true));
        } else if (is_store(operation) || (is_load(operation) && operation != Op::flw)) {
            access(step, operation, cold_path(step, interpreted, false));
            result = is_load(operation) ? step.rd : no_register;
        } else if (operation == Op::jal) {
            mov(r9, std::uint64_t{step.address} + 4);
            mov(guest(step.rd), r9);
            follow_link(step, interpreted);
        } else {
            fall_back(step, step.handler = interpreted);
        }
        in_rax_ = result;
    }

    /// Emits the out-of-line code for taken branches and unusual cases.
    void finish() {
        for (ColdPath& path : cold_paths_) {
            L(path.label);
            path.taken ? follow_link(*path.step, path.interpreted)
                       : fall_back(*path.step, path.interpreted);
        }
    }

private:
    struct ColdPath {
        const Step* step;
        Step::Handler interpreted;
        bool taken;
        Xbyak::Label label;
    };

    static bool is_translated(Op operation) {
        return operation <= Op::mul || operation == Op::mulw;
    }

    Xbyak::Address guest(Register number) const { return qword[rdi + 8 * std::size_t{number}]; }

    const Xbyak::Label& cold_path(const Step& step, Step::Handler interpreted, bool taken) {
        return cold_paths_.emplace_back(ColdPath{&step, interpreted, taken, {}}).label;
    }

    void first_operand(const Step& step) {
        if (in_rax_ != step.rs1) {
            mov(rax, guest(step.rs1));
        }
    }

    void fall_back(const Step& step, Step::Handler interpreted) {
        mov(rsi, reinterpret_cast<std::uintptr_t>(&step));
        mov(rax, reinterpret_cast<std::uintptr_t>(interpreted));
        jmp(rax);
    }

    void follow_link(const Step& step, Step::Handler interpreted) {
        Xbyak::Label unusual;
        mov(rsi, reinterpret_cast<std::uintptr_t>(&step.target));
        mov(rsi, qword[rsi]);
        test(rsi, rsi);
        jz(unusual, T_SHORT);
        cmp(rdx, step.position);
        jle(unusual, T_SHORT);
        sub(rdx, step.position + 1U);
        jmp(qword[rsi]);
        L(unusual);
        fall_back(step, interpreted);
    }

    /// Emits `rax = rax OP r9`.
    void arithmetic(Op operation) {
        const bool narrow = operation >= Op::addw && operation != Op::mul;
        const Xbyak::Reg32e& a = narrow ? static_cast<const Xbyak::Reg32e&>(eax) : rax;
        // clang-format off
        switch (operation) {
        case Op::add: case Op::addw: add(rax, r9); break;
        case Op::sub: case Op::subw: sub(rax, r9); break;
        case Op::mul: case Op::mulw: imul(rax, r9); break;
        case Op::bit_xor: xor_(rax, r9); break;
        case Op::bit_or: or_(rax, r9); break;
        case Op::bit_and: and_(rax, r9); break;
        case Op::slt: case Op::sltu:
            cmp(rax, r9);
            operation == Op::slt ? setl(al) : setb(al);
            movzx(eax, al);
            break;
        default: // a shift, whose count must be in cl
            mov(r10, rcx);
            mov(ecx, r9d);
            operation == Op::sll || operation == Op::sllw   ? shl(a, cl)
            : operation == Op::srl || operation == Op::srlw ? shr(a, cl) : sar(a, cl);
            mov(rcx, r10);
        }
        // clang-format on
        if (narrow) {
            movsxd(rax, eax);
        }
    }

    void branch(Op operation, const Xbyak::Label& taken) {
        // clang-format off
        switch (operation) {
        case Op::beq: return je(taken);
        case Op::bne: return jne(taken);
        case Op::blt: return jl(taken);
        case Op::bge: return jge(taken);
        case Op::bltu: return jb(taken);
        default: return jae(taken);
        }
        // clang-format on
    }

    /// Emits a load or a store with the interpreter's checks: the access must be aligned, within
    /// the address space, and permitted.
    void access(const Step& step, Op operation, const Xbyak::Label& unusual) {
        const unsigned size = bytes_of(operation);
        first_operand(step);
        add(rax, static_cast<std::uint32_t>(step.immediate));
        mov(r9, -GuestMemory::size | (size - 1));
        test(rax, r9);
        jnz(unusual);
        mov(r9, rax);
        shr(r9, std::countr_zero(GuestMemory::page));
        test(byte[r8 + r9], is_load(operation) ? GuestMemory::readable : GuestMemory::writable);
        jz(unusual);
        const Xbyak::Address place = Xbyak::AddressFrame(8 * size)[rcx + rax];
        if (is_store(operation)) {
            mov(r9, guest(step.rs2));
            mov(place, r9.changeBit(8 * static_cast<int>(size)));
            return;
        }
        // clang-format off
        switch (operation) {
        case Op::lb: case Op::lh: movsx(rax, place); break;
        case Op::lw: movsxd(rax, place); break;
        case Op::lbu: case Op::lhu: movzx(eax, place); break;
        case Op::lwu: mov(eax, place); break;
        default: mov(rax, place);
        }
        // clang-format on
        mov(guest(step.rd), rax);
    }

    Register in_rax_ = no_register;
    std::deque<ColdPath> cold_paths_;
};

} // namespace

std::size_t write_x86_steps(std::span<Step> steps, std::span<const Decoded> decoded,
                            std::span<std::uint8_t> out) {
    Emitter emitter(out);
    for (std::size_t index = 0; index < steps.size(); ++index) {
        emitter.write(steps[index], decoded[index]);
    }
    emitter.finish();
    return emitter.getSize();
}

} // namespace strata::riscv
