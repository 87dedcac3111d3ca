/// Gathers each instruction's stage times for a pipeline observer. A core with no observer has no
/// log.
#pragma once

#include <strata/cpu/fast/renamer.hpp>
#include <strata/cpu/observer.hpp>

#include <deque>

namespace strata {

class StageLog {
public:
    StageLog(const CoreConfig& config, RegisterRoles roles, const Window& window,
             PipelineObserver& observer);

    /// Opens the records of instructions that have just been prepared, from `first` on.
    void open(std::span<const Instruction> instructions, Sequence first);

    /// These two record the present cycle for the instructions from `first` to `end`.
    void note(Tick StageTimes::*event, Sequence first, Sequence end);
    void note_latch_exit(Sequence first, Sequence end);

    /// Tells the observer of the instructions that have graduated since the last call.
    void report();

private:
    static constexpr std::uint32_t unmapped = ~std::uint32_t{0};

    void name_registers(CommitRecord& record);
    std::uint32_t take_free();

    const Window& window_;
    PipelineObserver& observer_;
    Ring<CommitRecord> records_;
    Sequence reported_ = 0;

    // The free list is first in, first out, and registers are both taken and freed in program
    // order. So the register numbers that are worked out at graduation equal those that renaming
    // would have given.
    RenameRule rule_;
    std::array<std::uint32_t, no_register + 1> map_{};
    std::uint32_t registers_;
    std::uint32_t never_used_ = 0;
    std::deque<std::uint32_t> free_list_;
};

} // namespace strata
