#include <strata/frontend/riscv/quick_steps.hpp>

#include <algorithm>

namespace strata::riscv {
namespace {

using Permissions = const std::uint8_t*;

const Step* exit_to_hart(InterpreterState& state, const Step* step, std::int64_t budget,
                         std::uint8_t* /*memory*/, Permissions /*permissions*/) {
    state.budget_left = budget - step->position;
    return step;
}

/// Charges the block's instructions to the budget, and goes on at `target`. `counted` is 0 if
/// `step` is not an instruction. The budget leaves one whole block in reserve, so that any block
/// that starts can finish.
[[gnu::always_inline]] inline const Step* jump(InterpreterState& state, const Step* step,
                                               const Step* target, std::int64_t budget,
                                               std::uint8_t* memory, Permissions permissions,
                                               int counted = 1) {
    budget -= step->position + counted;
    if (budget < 0) [[unlikely]] {
        return exit_to_hart(state, target, budget, memory, permissions);
    }
    return target->handler(state, target, budget, memory, permissions);
}

const Step* run_fall_through(InterpreterState& state, const Step* step, std::int64_t budget,
                             std::uint8_t* memory, Permissions permissions) {
    return step->target == nullptr
               ? exit_to_hart(state, step, budget, memory, permissions)
               : jump(state, step, step->target, budget, memory, permissions, 0);
}

/// `Variant` says that arithmetic takes the immediate, or that a jump is compressed.
template <Operation Op, bool Variant>
const Step* execute_step(InterpreterState& state, const Step* step, std::int64_t budget,
                         std::uint8_t* memory, Permissions permissions) {
    auto& file = state.registers.file;
    if constexpr (is_arithmetic(Op)) {
        file[step->rd] = compute(Op, file[step->rs1], Variant ? step->immediate : file[step->rs2]);
    } else if constexpr (is_conditional(Op)) {
        if (compute(Op, file[step->rs1], file[step->rs2]) != 0) {
            return step->target == nullptr
                       ? exit_to_hart(state, step, budget, memory, permissions)
                       : jump(state, step, step->target, budget, memory, permissions);
        }
    } else if constexpr (is_load(Op) || is_store(Op)) {
        constexpr unsigned size = bytes_of(Op);
        constexpr auto needed = is_load(Op) ? GuestMemory::readable : GuestMemory::writable;
        const Address address = file[step->rs1] + step->immediate;
        // An aligned access within the address space lies in one page, so one check suffices.
        if ((address & (-GuestMemory::size | (size - 1))) != 0 ||
            (permissions[address / GuestMemory::page] & needed) == 0) [[unlikely]] {
            return exit_to_hart(state, step, budget, memory, permissions);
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
        const Step* target = Op == Operation::jal ? step->target : state.jump_target(address);
        if (target == nullptr || (Op == Operation::jalr && target->address != address))
            [[unlikely]] {
            return exit_to_hart(state, step, budget, memory, permissions);
        }
        file[step->rd] = step->address + (Variant ? 2 : 4);
        return jump(state, step, target, budget, memory, permissions);
    } else if (!execute_float(*step->decoded, state.registers)) {
        return exit_to_hart(state, step, budget, memory, permissions);
    }
    return step[1].handler(state, step + 1, budget, memory, permissions);
}

template <bool Variant, std::size_t... Index>
constexpr auto handlers(std::index_sequence<Index...> /*operations*/) {
    return std::array<Step::Handler, sizeof...(Index)>{execute_step < static_cast<Operation>(Index),
                                                       Variant &&
                                                           is_arithmetic(Operation(Index)) > ...};
}

Step::Handler handler_of(const Decoded& decoded) {
    constexpr std::make_index_sequence<static_cast<std::size_t>(Operation::fadd) + 1> simple;
    const Operation operation = is_float(decoded.operation) ? Operation::fadd : decoded.operation;
    if (operation == Operation::jalr) {
        return decoded.length == 2 ? execute_step<Operation::jalr, true>
                                   : execute_step<Operation::jalr, false>;
    }
    if (operation == Operation::jal) {
        return execute_step<Operation::jal, false>; // c.j writes no link register
    }
    const auto index = static_cast<std::size_t>(operation);
    return index >= simple.size()  ? exit_to_hart
           : decoded.has_immediate ? handlers<true>(simple)[index]
                                   : handlers<false>(simple)[index];
}

} // namespace

Step Step::of(const Decoded& decoded, Address address, unsigned position) {
    Step step{
        handler_of(decoded), {decoded.immediate}, static_cast<std::uint32_t>(address), decoded.rd,
        decoded.rs1,         decoded.rs2,         static_cast<std::uint8_t>(position)};
    if (is_float(decoded.operation)) {
        step.decoded = &decoded;
    } else if (is_conditional(decoded.operation) || decoded.operation == Operation::jal) {
        step.target = nullptr;
    }
    return step;
}

Step Step::fall_through(Address address, unsigned position) {
    Step step = of({}, address, position);
    step.handler = run_fall_through;
    step.target = nullptr;
    return step;
}

bool Step::is_fall_through() const {
    return handler == run_fall_through;
}

const Step* run_threaded(InterpreterState& state, const Step* step, std::uint64_t most,
                         const GuestMemory& memory) {
    // In an unoptimised build each step is a nested call, so a burst is kept short enough for any
    // stack.
    constexpr std::uint64_t longest_burst = 8192;
    const auto budget =
        static_cast<std::int64_t>(std::min(most, longest_burst) - Step::longest_block);
    const Step* next =
        step->handler(state, step, budget + step->position, memory.base(), memory.permissions());
    state.registers.retired += static_cast<std::uint64_t>(budget - state.budget_left);
    return next;
}

} // namespace strata::riscv
