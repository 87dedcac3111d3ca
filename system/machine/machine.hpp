/// The one place that wires cores to their caches, memory and disk, and runs streams on them.
#pragma once

#include <strata/cpu/core.hpp>
#include <strata/kernel/snapshots.hpp>
#include <strata/system/machine/run_length.hpp>

#include <deque>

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
    static constexpr std::size_t most_cores = 64;

    /// A core with the caches and TLBs that are its own.
    struct Node {
        Statistics statistics;
        std::unique_ptr<Hierarchy> hierarchy;
        std::unique_ptr<Core> core;
        Snapshots snapshots{{}, 1, 2};
    };

    /// One core, whose statistics cover the whole machine. `observer` may be null.
    Machine(const MachineConfig& config, RegisterRoles roles, PipelineObserver* observer = nullptr);

    /// A core for each of `roles`, in an address space of its own. They share the last level of
    /// cache, memory and any disk, whose statistics are kept apart. Throws `Error`.
    Machine(const MachineConfig& config, std::span<const RegisterRoles> roles);

    ~Machine();

    /// Warms the caches, TLBs and predictors without timing, the cores taking turns. Then all start
    /// in one cycle with empty pipelines, and each runs until its last measured instruction has
    /// graduated. `on_progress` is told how many records all of them have used.
    std::vector<Extent> run(std::span<FrontEnd* const> front_ends,
                            const OnProgress& on_progress = {});
    Extent run(FrontEnd& front_end, const OnProgress& on_progress = {});

    std::size_t cores() const { return nodes_.size(); }
    Node& node(std::size_t core = 0) { return nodes_[core]; }
    const Node& node(std::size_t core = 0) const { return nodes_[core]; }
    const Statistics& shared_statistics() const { return shared_statistics_; }
    TickQueue& events() { return events_; }

    /// Snapshots of a core's instructions, cycles and mispredictions, and of each level's accesses
    /// and misses.
    static Snapshots blank_snapshots(const Statistics& statistics,
                                     std::uint64_t spacing = Batch::capacity,
                                     std::size_t capacity = 64);

private:
    void wire(const MachineConfig& config, std::span<const RegisterRoles> roles,
              PipelineObserver* observer);

    RunLength length_;
    TickQueue events_;
    Statistics shared_statistics_;
    std::unique_ptr<SharedLevels> shared_; // null if one core has the machine to itself
    std::deque<Node> nodes_;
    std::unique_ptr<Swap> swap_;
};

/// A core's statistics as a result lists them: the core's own first, and then its memory's.
std::vector<Statistic> core_first(std::vector<Statistic> statistics);

} // namespace strata
