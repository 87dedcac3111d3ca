/// A core and its memory, put together and run over a stream of instructions.
#pragma once

#include <strata/cpu/core.hpp>
#include <strata/kernel/snapshots.hpp>
#include <strata/system/machine/run_length.hpp>

namespace strata {

class Swap;
struct SwapConfig;

struct MachineConfig {
    static constexpr std::string_view command = "run";

    RunLength length;
    CoreConfig core;
    HierarchyConfig memory;
    std::shared_ptr<const SwapConfig> swap; ///< null if memory has room for every page
    bool runs_alone = true;                 ///< whether several streams are also run one by one

    static MachineConfig read(Parameters& parameters, const Policies& policies);
};

class Machine {
public:
    /// `observer` may be null.
    Machine(const MachineConfig& config, RegisterRoles roles, PipelineObserver* observer = nullptr);
    ~Machine();

    /// Warms the caches, TLBs and predictors without timing, and then times the measured
    /// instructions from an empty pipeline until the last has graduated.
    Extent run(FrontEnd& front_end, const OnProgress& on_progress = {});

    void listen(const Hierarchy::MissListener& listener) { hierarchy_.listen(listener); }

    const Statistics& statistics() const { return statistics_; }
    const Snapshots& snapshots() const { return snapshots_; }

    /// Of a core's instructions, cycles and mispredictions, and each level's accesses and misses.
    static Snapshots blank_snapshots(const Statistics& statistics,
                                     std::uint64_t spacing = Batch::capacity,
                                     std::size_t capacity = 64);

private:
    Extent run_paged(FrontEnd& front_end, const OnProgress& on_progress);
    void measure(Records records);

    RunLength length_;
    std::uint64_t measured_ = 0;
    TickQueue events_;
    Statistics statistics_;
    Hierarchy hierarchy_;
    Core core_;
    Snapshots snapshots_ = blank_snapshots(statistics_);
    std::unique_ptr<Swap> swap_;
};

} // namespace strata
