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
        const auto refuse = [this] {
            return in_order_ ? BitRing::Choice::stop : BitRing::Choice::pass;
        };
        const auto try_issue = [&](Sequence sequence) {
            Slot& slot = window.slots[sequence];
            std::int16_t& units = free[static_cast<std::size_t>(slot.kind)];
            if (units == 0) [[unlikely]] {
                slot.cause = Cause::units;
                return refuse();
            }
            if (!execute.start(window.now, sequence, slot)) [[unlikely]] {
                return refuse();
            }
            --units;
            if (log_ != nullptr) [[unlikely]] {
                log_->note(&StageTimes::issue, sequence, sequence + 1);
            }
            return BitRing::Choice::take;
        };
        const Sequence end = in_order_ ? end_of_ready_run(window) : window.dispatched;
        const std::uint32_t count =
            window.ready.take_oldest(window.unfinished, end, width_, try_issue);
        window.issued += count;
        return count > 0;
    }

private:
    /// In order, the count of those issued is also the sequence of the next.
    Sequence end_of_ready_run(const Window& window) const {
        const Sequence limit = std::min(window.dispatched, window.issued + width_);
        Sequence end = window.issued;
        while (end < limit && window.ready.test(end)) {
            ++end;
        }
        return end;
    }

    std::uint32_t width_;
    bool in_order_;
    StageLog* log_;
};

} // namespace strata
