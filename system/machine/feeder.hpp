/// Hands one stream to a core: first its warm-up, and then what is measured.
#pragma once

#include <strata/cpu/core_driver.hpp>
#include <strata/kernel/snapshots.hpp>
#include <strata/memory/translation/pager.hpp>
#include <strata/system/machine/run_length.hpp>

namespace strata {

class Feeder final : public InstructionSupply {
public:
    /// The core that is fed, and what goes with it. `pager` is null if memory has room for every
    /// page.
    struct Target {
        Core& core;
        const Statistics& statistics;
        Snapshots& snapshots;
        Pager* pager;
        Pager::Space space;
    };

    /// `on_batch` is called before each batch is read.
    Feeder(FrontEnd& front_end, const RunLength& length, const Target& target,
           std::function<void()> on_batch);

    /// Warms the core on a few more instructions, and returns false if none were left to.
    bool warm_a_turn();

    Records next() override;
    bool trap(Action resume) override;

    const Extent& extent() const { return extent_; }

private:
    /// Returns false at the stream's end.
    bool fill();
    Records take(std::uint64_t most);

    FrontEnd& front_end_;
    RunLength length_;
    Target target_;
    std::function<void()> on_batch_;
    Records batch_;
    Records held_; // the front of the batch, while it waits for the pager
    Extent extent_;
};

} // namespace strata
