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

    /// The loop of `run`, from cycle `now`, for cores that are all a `Model`. A core calls it with
    /// its own class, which spares the loop its virtual calls.
    template <class Model>
    void run_cycles(Tick now) {
        cores_.size() == 1 ? take_turns<Model>(std::span(cores_).template first<1>(), now)
                           : take_turns<Model>(std::span(cores_), now);
    }

private:
    struct DrivenCore {
        enum class State : std::uint8_t { running, paused, trapped, ended };

        Core* core;
        InstructionSupply* supply;
        State state = State::running;

        void serve();
        void resume();
    };

    template <class Model, std::size_t Count>
    void take_turns(std::span<DrivenCore, Count> cores, Tick now);
    bool has(DrivenCore::State state) const;
    Tick check_progress(Tick now, Tick next) const;

    TickQueue& events_;
    std::vector<DrivenCore> cores_;
    bool started_ = false;
};

template <class Model, std::size_t Count>
void CoreDriver::take_turns(std::span<DrivenCore, Count> cores, Tick now) {
    using State = DrivenCore::State;
    bool changed = true; // whether some core's state may have changed
    for (Tick check_due = now;;) {
        if (changed && (has(State::paused) || !(has(State::running) || has(State::trapped)))) {
            return;
        }
        changed = false;
        if (events_.next_time() <= now) {
            for (const DrivenCore& driven : cores) {
                static_cast<Model*>(driven.core)->catch_up(now);
            }
        }
        events_.run_until(now);

        Tick next = never;
        for (DrivenCore& driven : cores) {
            // A lone core has nobody to keep in step with, so its turn lasts while it is busy.
            next = std::min(
                next,
                static_cast<Model*>(driven.core)->take_turn(now, Count == 1 ? never : now + 1));
            if (driven.core->need() != Core::Need::nothing) [[unlikely]] {
                changed = true;
                if (driven.state == State::running) {
                    driven.serve();
                }
            }
        }
        const Tick last = events_.now();
        now = std::max(last + 1, std::min(next, events_.next_time()));
        if (now >= check_due) [[unlikely]] {
            check_due = check_progress(last, now);
        }
    }
}

} // namespace strata
