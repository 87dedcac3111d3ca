/// A core and its memory, put together and run over a stream of instructions.
#pragma once

#include <strata/cpu/core.hpp>
#include <strata/frontend/front_end.hpp>
#include <strata/kernel/snapshots.hpp>

namespace strata {

struct MachineConfig {
    CoreConfig core;
    HierarchyConfig memory;
    std::uint64_t skip = 0; ///< for the front end to pass over
    std::uint64_t warmup = 0;
    std::uint64_t instructions = 0; ///< 0: all that there are

    static MachineConfig read(Parameters& parameters);
};

class Machine {
public:
    /// How much of the stream a run used.
    struct Extent {
        std::uint64_t warmed = 0;
        std::uint64_t measured = 0;
        bool stream_ended = false;
    };

    /// `observer` may be null.
    Machine(const MachineConfig& config, RegisterRoles roles, PipelineObserver* observer = nullptr);

    /// Warms the caches, TLBs and predictors without timing, and then times the measured
    /// instructions from an empty pipeline until the last has graduated. `on_progress`, if given,
    /// is told after each batch how many instructions have been used.
    Extent run(FrontEnd& front_end, const std::function<void(std::uint64_t)>& on_progress = {});

    const Statistics& statistics() const { return statistics_; }
    const Snapshots& snapshots() const { return snapshots_; }

private:
    void measure(Records records, Extent& extent);

    std::uint64_t warmup_;
    std::uint64_t instructions_;
    TickQueue events_;
    Statistics statistics_;
    Hierarchy hierarchy_;
    Core core_;
    Snapshots snapshots_;
};

} // namespace strata
