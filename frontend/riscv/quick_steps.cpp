#include <strata/frontend/riscv/quick_steps.hpp>

#include <algorithm>

namespace strata::riscv {
namespace {

using Rights = const std::uint8_t*;

const Step* leave(QuickState& state, const Step* step, std::int64_t budget,
                  std::uint8_t* /*memory*/, Rights /*rights*/) {
    state.budget_left = budget - step->position;
    return step;
}

/// `counted` is 1 if `step` is an instruction. The budget is kept a whole block short of the truth,
/// so that any block that starts can finish.
[[gnu::always_inline]] inline const Step* jump(QuickState& state, const Step* step,
                                               const Step* target, std::int64_t budget,
                                               std::uint8_t* memory, Rights rights,
                                               int counted = 1) {
    budget -= step->position + counted;
    if (budget < 0) [[unlikely]] {
        return leave(state, target, budget, memory, rights);
    }
    return target->code(state, target, budget, memory, rights);
}

const Step* cross_bridge(QuickState& state, const Step* step, std::int64_t budget,
                         std::uint8_t* memory, Rights rights) {
    return step->target == nullptr ? leave(state, step, budget, memory, rights)
                                   : jump(state, step, step->target, budget, memory, rights, 0);
}

/// `Variant` says that arithmetic takes the immediate, or that a jump is compressed.
template <Operation Op, bool Variant>
const Step* perform(QuickState& state, const Step* step, std::int64_t budget, std::uint8_t* memory,
                    Rights rights) {
    auto& file = state.registers.file;
    if constexpr (is_arithmetic(Op)) {
        file[step->rd] = compute(Op, file[step->rs1], Variant ? step->immediate : file[step->rs2]);
    } else if constexpr (is_conditional(Op)) {
        if (compute(Op, file[step->rs1], file[step->rs2]) != 0) {
            return step->target == nullptr
                       ? leave(state, step, budget, memory, rights)
                       : jump(state, step, step->target, budget, memory, rights);
        }
    } else if constexpr (is_load(Op) || is_store(Op)) {
        constexpr unsigned size = bytes_of(Op);
        constexpr auto needed = is_load(Op) ? GuestMemory::readable : GuestMemory::writable;
        const Address address = file[step->rs1] + step->immediate;
        // An aligned access inside the space lies in one page.
        if ((address & (-GuestMemory::size | (size - 1))) != 0 ||
            (rights[address / GuestMemory::page] & needed) == 0) [[unlikely]] {
            return leave(state, step, budget, memory, rights);
        }
        if constexpr (is_load(Op)) {
            std::uint64_t bytes = 0;
            std::memcpy(&bytes, memory + address, size);
            file[step->rd] = loaded(Op, bytes);
        } else {
            std::memcpy(memory + address, &file[step->rs2], size);
        }
    } else if constexpr (Op == Operation::jal || Op == Operation::jalr) {
        const Address address = file[step->rs1] + (Op == Operation::jalr ? step->immediate : 0);
        const Step* target = Op == Operation::jal ? step->target : state.landing(address);
        if (target == nullptr || (Op == Operation::jalr && target->address != address))
            [[unlikely]] {
            return leave(state, step, budget, memory, rights);
        }
        file[step->rd] = step->address + (Variant ? 2 : 4);
        return jump(state, step, target, budget, memory, rights);
    } else if (!execute_float(*step->decoded, state.registers)) {
        return leave(state, step, budget, memory, rights);
    }
    return step[1].code(state, step + 1, budget, memory, rights);
}

template <bool Variant, std::size_t... Index>
constexpr auto codes(std::index_sequence<Index...> /*operations*/) {
    return std::array<Step::Code, sizeof...(Index)>{
        perform < static_cast<Operation>(Index), Variant && is_arithmetic(Operation(Index)) > ...};
}

Step::Code code_of(const Decoded& decoded) {
    constexpr std::make_index_sequence<static_cast<std::size_t>(Operation::fadd) + 1> simple;
    const Operation operation = is_float(decoded.operation) ? Operation::fadd : decoded.operation;
    if (operation == Operation::jalr) {
        return decoded.length == 2 ? perform<Operation::jalr, true>
                                   : perform<Operation::jalr, false>;
    }
    if (operation == Operation::jal) {
        return perform<Operation::jal, false>; // the compressed one links nothing
    }
    const auto index = static_cast<std::size_t>(operation);
    return index >= simple.size()  ? leave
           : decoded.has_immediate ? codes<true>(simple)[index]
                                   : codes<false>(simple)[index];
}

} // namespace

Step Step::of(const Decoded& decoded, Address address, unsigned position) {
    Step step{
        code_of(decoded), {decoded.immediate}, static_cast<std::uint32_t>(address), decoded.rd,
        decoded.rs1,      decoded.rs2,         static_cast<std::uint8_t>(position)};
    if (is_float(decoded.operation)) {
        step.decoded = &decoded;
    } else if (is_conditional(decoded.operation) || decoded.operation == Operation::jal) {
        step.target = nullptr;
    }
    return step;
}

Step Step::bridge(Address address, unsigned position) {
    Step step = of({}, address, position);
    step.code = cross_bridge;
    step.target = nullptr;
    return step;
}

bool Step::is_bridge() const {
    return code == cross_bridge;
}

const Step* run_quickly(QuickState& state, const Step* step, std::uint64_t most,
                        const GuestMemory& memory) {
    // Without optimisation each step is a nested call, so one go is kept within any stack.
    constexpr std::uint64_t longest_go = 8192;
    const auto budget = static_cast<std::int64_t>(std::min(most, longest_go) - Step::longest_block);
    const Step* next =
        step->code(state, step, budget + step->position, memory.base(), memory.rights());
    state.registers.retired += static_cast<std::uint64_t>(budget - state.budget_left);
    return next;
}

} // namespace strata::riscv
