/// Complete (writeback): broadcasts results, which wakes dependants, and redirects fetch after a
/// mispredicted branch.
#pragma once

#include <strata/cpu/fast/stages/execute.hpp>
#include <strata/cpu/fast/stages/fetch.hpp>

namespace strata {

/// A result is broadcast in the last cycle of execution, so that a dependant issued in that cycle
/// executes back to back with it. When more results are due than the width allows, the oldest go
/// first and the others stay in their units.
class Complete {
public:
    Complete(const CoreConfig& config, const Window& window, StageLog* log)
        : width_(config.complete_width), frees_loads_(config.loads_leave_early), log_(log),
          contending_(window.slots.capacity()) {}

    template <Loop Kind>
    void run(Window& window, Execute& execute, Fetch& fetch) {
        if (execute.completions_in(window.now).count + contenders_ == 0) {
            return;
        }
        window.moved = true;
        const Execute::Completions due = execute.take_completions(window.now);
        if (contenders_ == 0 && due.count <= width_) [[likely]] {
            for (Slot* slot = due.first; slot != nullptr; slot = slot->next_completion) {
                finish<Kind>(window, *slot, fetch);
            }
            return;
        }
        for (const Slot* slot = due.first; slot != nullptr; slot = slot->next_completion) {
            contending_.set(window.sequence_of(*slot));
        }
        contenders_ += due.count;
        const auto win = [&](Slot& slot) {
            finish<Kind>(window, slot, fetch);
            return BitRing::Choice::take;
        };
        contenders_ -= contending_.take_oldest(window.slots, window.unfinished, window.dispatched,
                                               std::min(width_, contenders_), win);
    }

private:
    template <Loop Kind>
    void finish(Window& window, Slot& slot, Fetch& fetch) const {
        slot.finished = true;
        for (const WakeupLink* link = slot.dependants; link != nullptr; link = link->next) {
            const Sequence sequence = link->consumer;
            Slot& dependant = window.slots[sequence];
            if (sequence < window.dispatched) {
                dependant.cause = Cause::dependences;
            }
            window.ready.set_if(sequence, --dependant.producers == 0);
        }
        if (frees_loads_) {
            window.released.loads += slot.loads > 0 ? 1 : 0;
        }
        if (slot.redirect == Redirect::at_execute) {
            fetch.redirect(window.now + 1);
        }
        if (unusual<Kind>(log_ != nullptr)) {
            const Sequence sequence = window.sequence_of(slot);
            log_->note(&StageTimes::finish, sequence, sequence + 1);
        }
    }

    std::uint32_t width_;
    bool frees_loads_;
    StageLog* log_;
    BitRing contending_;
    std::uint32_t contenders_ = 0;
};

} // namespace strata
