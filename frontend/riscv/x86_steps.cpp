// The code keeps the arguments of `Step::Code` where the calling convention puts them: the state in
// rdi, the budget in rdx, the memory in rcx and its rights in r8. The step goes into rsi only at a
// jump. The guest's registers stay in the state; rax, r9 and r10 are scratch.
#include <strata/frontend/riscv/x86_steps.hpp>

#include <xbyak/xbyak.h>

#include <deque>

namespace strata::riscv {
namespace {

using Op = Operation;
static_assert(offsetof(QuickState, registers.file) == 0 && offsetof(Step, code) == 0);

class Writer : public Xbyak::CodeGenerator {
public:
    explicit Writer(std::span<std::uint8_t> out) : CodeGenerator(out.size(), out.data()) {
        setDefaultJmpNEAR(true);
    }

    void write(Step& step, const Decoded& decoded) {
        const Step::Code former = step.code;
        const Op operation = decoded.operation;
        // One that starts from rax cannot be entered from outside, and keeps its former code.
        if (in_rax_ != step.rs1) {
            step.code = getCurr<Step::Code>();
        }
        Register result = no_register;
        if (is_arithmetic(operation) && has_own_code(operation)) {
            first_operand(step);
            decoded.has_immediate ? mov(r9, step.immediate) : mov(r9, guest(step.rs2));
            arithmetic(operation);
            mov(guest(result = step.rd), rax);
        } else if (is_conditional(operation)) {
            first_operand(step);
            cmp(rax, guest(step.rs2));
            branch(operation, later(step, former, true));
        } else if (is_store(operation) || (is_load(operation) && operation != Op::flw)) {
            access(step, operation, later(step, former, false));
            result = is_load(operation) ? step.rd : no_register;
        } else if (operation == Op::jal) {
            mov(r9, std::uint64_t{step.address} + 4);
            mov(guest(step.rd), r9);
            follow_link(step, former);
        } else {
            fall_back(step, step.code = former);
        }
        in_rax_ = result;
    }

    /// Writes what lies off the straight path.
    void finish() {
        for (Aside& aside : asides_) {
            L(aside.label);
            aside.taken ? follow_link(*aside.step, aside.former)
                        : fall_back(*aside.step, aside.former);
        }
    }

private:
    struct Aside {
        const Step* step;
        Step::Code former;
        bool taken;
        Xbyak::Label label;
    };

    static bool has_own_code(Op operation) { return operation <= Op::mul || operation == Op::mulw; }

    Xbyak::Address guest(Register number) const { return qword[rdi + 8 * std::size_t{number}]; }

    const Xbyak::Label& later(const Step& step, Step::Code former, bool taken) {
        return asides_.emplace_back(Aside{&step, former, taken, {}}).label;
    }

    void first_operand(const Step& step) {
        if (in_rax_ != step.rs1) {
            mov(rax, guest(step.rs1));
        }
    }

    void fall_back(const Step& step, Step::Code former) {
        mov(rsi, reinterpret_cast<std::uintptr_t>(&step));
        mov(rax, reinterpret_cast<std::uintptr_t>(former));
        jmp(rax);
    }

    void follow_link(const Step& step, Step::Code former) {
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
        fall_back(step, former);
    }

    /// Of rax and r9, into rax.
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

    /// It makes the checks of the portable step: aligned, inside the space, and allowed.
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
    std::deque<Aside> asides_;
};

} // namespace

std::size_t write_x86_steps(std::span<Step> steps, std::span<const Decoded> decoded,
                            std::span<std::uint8_t> out) {
    Writer writer(out);
    for (std::size_t index = 0; index < steps.size(); ++index) {
        writer.write(steps[index], decoded[index]);
    }
    writer.finish();
    return writer.getSize();
}

} // namespace strata::riscv
