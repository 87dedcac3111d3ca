/// The CPI stack, which charges every cycle to a cause.
#pragma once

#include <strata/cpu/cause.hpp>
#include <strata/kernel/statistics.hpp>
#include <strata/memory/hierarchy/hierarchy.hpp>

#include <utility>

namespace strata {

/// A cycle has as many commit slots as the core's narrowest stage is wide. The slots that
/// graduating instructions fill are the base CPI; the rest are charged to whatever last stalled the
/// instruction at the head of the ROB. If more instructions graduate than a cycle has slots, they
/// fill the slots of the cycles that follow.
class CpiStack {
public:
    CpiStack(std::uint32_t width, const Hierarchy& hierarchy);

    /// Registers the stack, and the core's instructions, cycles, IPC and CPI.
    void report_to(Statistics& statistics);

    const Counter& instructions() const { return instructions_; }
    Counter cycles() const { return cycles_; }

    /// Accounts for `cycles` in which `graduated` instructions left the ROB. The slots that stayed
    /// empty are charged to `cause`.
    void charge(Tick cycles, std::uint64_t graduated, Cause cause) {
        cycles_ += cycles;
        instructions_ += graduated;
        const std::uint64_t slots = cycles * width_;
        const std::uint64_t filled = std::min(slots, surplus_ + graduated);
        surplus_ += graduated - filled;
        lost(cause) += slots - filled;
    }

    /// Charges to `cause` the slots that the load at the head of the ROB has lost so far, now that
    /// it is known what the load was waiting for.
    void settle(Cause cause) { lost(cause) += std::exchange(lost(Cause::unanswered), 0); }

private:
    /// Marks a number of cycles or slots as a measure of this core's time, which overlaps that of
    /// the other cores.
    Ratio::Total time_total(Counter amount) const {
        return {static_cast<double>(amount), static_cast<double>(cycles_)};
    }

    Counter& lost(Cause cause) { return lost_[static_cast<std::size_t>(cause)]; }

    std::uint64_t width_;
    const Hierarchy& hierarchy_;
    Counter cycles_ = 0;
    Counter instructions_ = 0;
    Counter surplus_ = 0;
    std::vector<Counter> lost_;
};

} // namespace strata
