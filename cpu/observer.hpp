/// How a view follows instructions through the pipeline.
#pragma once

#include <strata/kernel/clock.hpp>
#include <strata/traces/records.hpp>

namespace strata {

/// The cycles in which things happened to one instruction.
struct StageTimes {
    Tick fetch = 0;
    Tick allocate = 0; ///< it took its entry in the reorder buffer
    Tick dispatch = 0; ///< its last cycle of decode: it was renamed, and entered the issue queue
    Tick issue = 0;    ///< it was selected; it executes from the next cycle on
    Tick finish = 0;   ///< its last cycle of execution; it completes in the next
    Tick graduate = 0;

    bool operator==(const StageTimes&) const = default;
};

/// All that is known of one instruction when it graduates.
struct Passage {
    std::uint64_t number = 0; ///< in program order among the timed instructions, from 0
    Instruction instruction;
    StageTimes times;
    std::vector<Tick> latch_exits; ///< with bundles: the cycle in which it left each latch
    /// The physical registers of the sources and destinations that were renamed.
    std::vector<std::uint32_t> reads;
    std::vector<std::uint32_t> writes;
    bool mispredicted = false;
};

class PipelineObserver {
public:
    virtual ~PipelineObserver() = default;

    virtual void on_graduate(const Passage& passage) = 0;
};

} // namespace strata
