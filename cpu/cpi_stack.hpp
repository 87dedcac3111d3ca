/// Charges every cycle to a cause.
#pragma once

#include <strata/cpu/cause.hpp>
#include <strata/kernel/statistics.hpp>
#include <strata/memory/hierarchy/hierarchy.hpp>

#include <utility>

namespace strata {

/// A cycle has as many slots as the core's narrowest stage is wide. Those that graduating
/// instructions fill are the base; the rest go to whatever last held up the oldest instruction.
/// Graduation that runs ahead of that width fills the slots of the cycles that follow.
class CpiStack {
public:
    CpiStack(std::uint32_t width, const Hierarchy& hierarchy);

    /// Registers the core's headline figures as well.
    void report_to(Statistics& statistics);

    const Counter& instructions() const { return instructions_; }
    Counter cycles() const { return cycles_; }

    /// Accounts for `cycles` in which `graduated` instructions left.
    void charge(Tick cycles, std::uint64_t graduated, Cause cause) {
        cycles_ += cycles;
        instructions_ += graduated;
        const std::uint64_t slots = cycles * width_;
        const std::uint64_t filled = std::min(slots, surplus_ + graduated);
        surplus_ += graduated - filled;
        lost(cause) += slots - filled;
    }

    /// The oldest instruction is a load, and has found out what it was waiting for.
    void settle(Cause cause) { lost(cause) += std::exchange(lost(Cause::unanswered), 0); }

private:
    Counter& lost(Cause cause) { return lost_[static_cast<std::size_t>(cause)]; }

    std::uint64_t width_;
    const Hierarchy& hierarchy_;
    Counter cycles_ = 0;
    Counter instructions_ = 0;
    Counter surplus_ = 0;
    std::vector<Counter> lost_;
};

} // namespace strata
