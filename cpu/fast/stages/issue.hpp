/// Issue: selects from the issue queue the oldest ready instructions for which a unit is free.
#pragma once

#include <strata/cpu/fast/parked_instructions.hpp>
#include <strata/cpu/fast/stage_log.hpp>
#include <strata/cpu/fast/stages/execute.hpp>

namespace strata {

class Issue {
public:
    Issue(const CoreConfig& config, StageLog* log)
        : width_(config.issue_width), in_order_(config.in_order), log_(log),
          parked_(!in_order_ && config.rob >= ParkedInstructions::least_rob
                      ? std::make_unique<ParkedInstructions>()
                      : nullptr) {}

    template <Loop Kind>
    void run(Window& window, Execute& execute) {
        if (window.issued == window.dispatched) {
            return;
        }
        FunctionalUnits::Budget free = execute.free_units();
        const bool in_order = unusual<Kind>(in_order_);
        const auto refuse = [&](const Slot& slot) {
            if (unusual<Kind>(parked_ != nullptr)) {
                parked_->refuse(window, slot);
            }
            return in_order ? BitRing::Choice::stop : BitRing::Choice::pass;
        };
        Execute::Completions& next = execute.completions_in(window.now + 1);
        const auto try_issue = [&](Slot& slot) {
            std::int16_t& units = free[static_cast<std::size_t>(slot.kind)];
            if (units == 0) [[unlikely]] {
                slot.cause = Cause::units;
                return refuse(slot);
            }
            --units;
            if (execute.is_single_cycle(slot)) [[likely]] {
                next.add(slot);
            } else if (!execute.start(slot)) [[unlikely]] {
                ++units;
                return refuse(slot);
            }
            if (unusual<Kind>(log_ != nullptr)) {
                const Sequence sequence = window.sequence_of(slot);
                log_->note(&StageTimes::issue, sequence, sequence + 1);
            }
            return BitRing::Choice::take;
        };
        const Sequence end = in_order ? end_of_ready_run(window) : window.dispatched;
        const std::uint32_t count =
            window.ready.take_oldest(window.slots, window.unfinished, end, width_, try_issue);
        if (unusual<Kind>(parked_ != nullptr)) {
            parked_->end_cycle(window, width_);
        }
        window.issued += count;
        window.moved |= count > 0;
    }

private:
    /// With in-order issue, the count of issued instructions is also the sequence number of the
    /// next one.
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
    std::unique_ptr<ParkedInstructions> parked_; // only for a huge window
};

} // namespace strata
