/// How a view follows instructions through the pipeline.
#pragma once

#include <strata/cpu/cause.hpp>
#include <strata/kernel/clock.hpp>
#include <strata/traces/records.hpp>

#include <optional>

namespace strata {

/// The cycles in which things happened to one instruction.
struct StageTimes {
    Tick fetch = 0;
    Tick allocate = 0; ///< the instruction took its ROB entry
    Tick dispatch = 0; ///< its last cycle of decode: it was renamed into the issue queue
    Tick issue = 0;    ///< it was selected; it executes from the next cycle on
    Tick finish = 0;   ///< its last cycle of execution; it completes in the next
    Tick graduate = 0;

    bool operator==(const StageTimes&) const = default;
};

/// The physical registers that a destination register mapped to before and after a write.
struct Renaming {
    Register name;
    std::optional<std::uint32_t> before;
    std::uint32_t after;
};

/// All that is known of one instruction when it graduates (commits, retires).
struct CommitRecord {
    std::uint64_t number = 0; ///< in program order among the timed instructions, from 0
    Instruction instruction;
    StageTimes times;
    std::vector<Tick> latch_exits;    ///< with bundles: the cycle in which it left each latch
    std::vector<std::uint32_t> reads; ///< the physical registers of the sources that were renamed
    std::vector<Renaming> renamings;
    /// The last thing that stalled the instruction before dispatch.
    Cause front_cause = Cause::instruction_supply;
    Cause last_cause = Cause::instruction_supply; ///< its last stall before graduation
    bool mispredicted = false;
};

class PipelineObserver {
public:
    virtual ~PipelineObserver() = default;

    virtual void on_graduate(const CommitRecord& commit) = 0;
};

} // namespace strata
