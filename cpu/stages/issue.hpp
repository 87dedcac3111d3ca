/// Issue: picks the oldest ready instructions for which a unit is free.
#pragma once

#include <strata/cpu/stage_log.hpp>
#include <strata/cpu/stages/execute.hpp>

namespace strata {

class Issue {
public:
    Issue(const CoreConfig& config, StageLog* log)
        : width_(config.issue_width), in_order_(config.in_order), log_(log) {}

    /// Returns whether anything issued.
    bool run(Window& window, Execute& execute) {
        if (window.issued == window.dispatched) {
            return false;
        }
        FunctionalUnits::Budget free = execute.free_units();
        // In order, the count of those issued is also the sequence of the only one that may.
        Sequence in_turn = window.issued;
        const auto try_issue = [&](Sequence sequence) {
            Slot& slot = window.slots[sequence];
            std::int16_t& units = free[static_cast<std::size_t>(slot.kind)];
            if (in_order_ && sequence != in_turn) {
                return false;
            }
            if (units == 0) {
                slot.cause = Cause::units;
                return false;
            }
            if (!execute.start(window.now, sequence, slot)) {
                return false;
            }
            --units;
            ++in_turn;
            if (log_ != nullptr) [[unlikely]] {
                log_->note(&StageTimes::issue, sequence, sequence + 1);
            }
            return true;
        };
        const std::uint32_t count =
            window.ready.take_oldest(window.unfinished, window.dispatched, width_, try_issue);
        window.issued += count;
        return count > 0;
    }

private:
    std::uint32_t width_;
    bool in_order_;
    StageLog* log_;
};

} // namespace strata
