/// A cycle-level out-of-order core: fetch, decode, issue, execute, complete, graduate.
#pragma once

#include <strata/cpu/core_config.hpp>
#include <strata/cpu/observer.hpp>
#include <strata/memory/hierarchy/hierarchy.hpp>

namespace strata {

/// Where a core that runs beside others, or can be stopped by a page fault, gets its instructions.
class InstructionSupply {
public:
    virtual ~InstructionSupply() = default;

    /// The next records, valid until the next call. With none, the core drains and calls `trap`.
    virtual Records next() = 0;

    /// Returns false if the stream is over. Otherwise the core waits for the disk, until a kernel
    /// event calls `resume`.
    virtual bool trap(Action resume) = 0;
};

/// Records are pushed in, and how they are cut into batches has no effect on any result. The core
/// moves the kernel's clock as it goes.
class Core {
public:
    /// `observer` may be null.
    Core(const CoreConfig& config, RegisterRoles roles, Hierarchy& hierarchy, TickQueue& events,
         Statistics& statistics, PipelineObserver* observer = nullptr);
    Core(const Core&) = delete;
    Core& operator=(const Core&) = delete;
    ~Core();

    /// Takes instructions from the front of `records` and runs, until it needs more than they hold
    /// or reaches cycle `until`. Throws `Error` if the pipeline is stuck.
    void feed(Records& records, Tick until = never);

    /// Runs until all that was fed has graduated and its stores are sent, and returns true; or
    /// until cycle `until`, and returns false.
    bool drain(Tick until = never);

    /// Trains the caches, TLBs and predictors in no time and with no statistics. Whatever is in
    /// flight waits, and goes on with the next `feed`.
    void warm(Records records);

    /// The next cycle to be run.
    Tick now() const;

    /// Runs `cores`, which share one event queue, each on the supply of its index until all have
    /// ended. In a cycle the events come first, and then the cores in their order.
    static void run_in_lockstep(std::span<Core* const> cores,
                                std::span<InstructionSupply* const> supplies);

private:
    class Pipeline;
    class Runner;
    std::unique_ptr<Pipeline> pipeline_;
};

} // namespace strata
