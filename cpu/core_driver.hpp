/// Runs one core or many on one clock, and keeps them supplied with instructions.
#pragma once

#include <strata/cpu/core.hpp>

namespace strata {

/// Where a core gets its instructions.
class InstructionSupply {
public:
    virtual ~InstructionSupply() = default;

    /// The next records, valid until the next call. With none, the core pauses or drains.
    virtual Records next() = 0;

    /// The driver asks this when `next` has no record. If true, the driver returns and leaves the
    /// pipeline full.
    virtual bool pauses() const { return false; }

    /// The driver calls this when the core has drained. It returns false if the stream is over.
    /// Otherwise the core waits for the disk, until a kernel event calls `resume`.
    virtual bool trap(Action /*resume*/) { return false; }
};

/// In each cycle the cores run after the kernel's events, so they see that cycle's cache fills.
/// They run in the order in which they were added. Cycles in which nothing can happen are skipped.
class CoreDriver {
public:
    /// All the cores must share the event queue `events`.
    explicit CoreDriver(TickQueue& events) : events_(events) {}

    void add(Core& core, InstructionSupply& supply);

    /// Runs until every core has drained at the end of its stream, or until a supply pauses. It may
    /// be called again when the supplies have more. Throws `Error` if a pipeline is stuck.
    void run();

private:
    struct DrivenCore {
        enum class State : std::uint8_t { running, paused, trapped, ended };

        Core* core;
        InstructionSupply* supply;
        State state = State::running;

        void serve();
        void resume();
    };

    bool has(DrivenCore::State state) const;
    Tick check_progress(Tick now, Tick next) const;

    TickQueue& events_;
    std::vector<DrivenCore> cores_;
    bool started_ = false;
};

} // namespace strata
