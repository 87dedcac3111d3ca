/// A direct-threaded interpreter for fast-forwarding: each instruction's handler jumps straight to
/// the next, and makes no record.
#pragma once

#include <strata/frontend/riscv/guest_memory.hpp>
#include <strata/frontend/riscv/registers.hpp>

namespace strata::riscv {

struct InterpreterState;

/// One instruction of a block. A block's steps are contiguous, and continue past conditional
/// branches. A step handles only the common case, and leaves the rest to the `Hart`, which defines
/// what instructions do.
struct Step {
    /// A handler returns the first step that was not run. `budget` counts instructions from the
    /// start of the block.
    using Handler = const Step* (*)(InterpreterState&, const Step*, std::int64_t budget,
                                    std::uint8_t* memory, const std::uint8_t* permissions);
    static constexpr unsigned longest_block = 64;

    Handler handler;
    union {
        std::uint64_t immediate;
        const Step* target;     ///< a direct branch's target; null until it is first taken
        const Decoded* decoded; ///< for a floating-point instruction
    };
    std::uint32_t address;
    Register rd;
    Register rs1;
    Register rs2;
    std::uint8_t position; ///< the step's index in its block

    /// `decoded` must not move while the step is in use.
    static Step of(const Decoded& decoded, Address address, unsigned position);
    /// Makes the step that ends a block with no final jump. It is not an instruction, and only
    /// continues at its `target`.
    static Step fall_through(Address address, unsigned position);
    bool is_fall_through() const;
};

struct InterpreterState {
    Registers registers;
    std::int64_t budget_left = 0;
    /// A direct-mapped cache of the recent targets of indirect jumps.
    std::array<const Step*, 4096> jump_cache{};

    const Step*& jump_target(Address address) {
        return jump_cache[address / 2 % jump_cache.size()];
    }
};

/// Runs at most `most` instructions from `step` on, and adds them to the retired count. `most` must
/// be at least `longest_block`.
const Step* run_threaded(InterpreterState& state, const Step* step, std::uint64_t most,
                         const GuestMemory& memory);

} // namespace strata::riscv
