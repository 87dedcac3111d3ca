/// Runs decoded instructions with no records, each jumping straight to the code of the next.
#pragma once

#include <strata/frontend/riscv/guest_memory.hpp>
#include <strata/frontend/riscv/registers.hpp>

namespace strata::riscv {

struct QuickState;

/// One instruction of a block. A block's steps lie side by side, and run on past conditional
/// branches. A step only ever does the usual case: anything else is left to the `Hart`, which
/// defines what instructions do.
struct Step {
    /// Returns the first step that it did not run. `budget` is of instructions, from the block's
    /// start.
    using Code = const Step* (*)(QuickState&, const Step*, std::int64_t budget,
                                 std::uint8_t* memory, const std::uint8_t* rights);
    static constexpr unsigned longest_block = 64;

    Code code;
    union {
        std::uint64_t immediate;
        const Step* target;     ///< of a direct branch; null until the hart has gone there
        const Decoded* decoded; ///< of floating-point work
    };
    std::uint32_t address;
    Register rd;
    Register rs1;
    Register rs2;
    std::uint8_t position; ///< in its block

    /// `decoded` must stay where it is.
    static Step of(const Decoded& decoded, Address address, unsigned position);
    /// Ends a block that stops short of a jump. It is no instruction, and goes on to its `target`.
    static Step bridge(Address address, unsigned position);
    bool is_bridge() const;
};

struct QuickState {
    Registers registers;
    std::int64_t budget_left = 0;
    /// Where indirect jumps went lately.
    std::array<const Step*, 4096> landings{};

    const Step*& landing(Address address) { return landings[address / 2 % landings.size()]; }
};

/// Runs at most `most` instructions from `step` on, and adds them to those retired. `most` is at
/// least `longest_block`.
const Step* run_quickly(QuickState& state, const Step* step, std::uint64_t most,
                        const GuestMemory& memory);

} // namespace strata::riscv
