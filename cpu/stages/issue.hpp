/// Issue: picks the oldest ready instructions for which a unit is free.
#pragma once

#include <strata/cpu/stage_log.hpp>
#include <strata/cpu/stages/execute.hpp>

namespace strata {

class Issue {
public:
    Issue(const CoreConfig& config, Window& window, const FunctionalUnits& units, Execute& execute,
          StageLog* log)
        : width_(config.issue_width), in_order_(config.in_order), window_(window), units_(units),
          execute_(execute), log_(log) {}

    /// Returns whether anything issued.
    bool run() {
        FunctionalUnits::Budget free = units_.free();
        std::uint32_t left = width_;
        const Sequence end = window_.dispatched;
        // In order, the count of those issued is also the next one's sequence.
        for (Sequence base = in_order_ ? window_.issued : window_.unfinished;
             base < end && left > 0; base += BitRing::word_bits) {
            std::uint64_t candidates = window_.ready.between(base, end);
            candidates &= in_order_ ? ~(candidates + 1) : candidates;
            for (; candidates != 0 && left > 0; candidates &= candidates - 1) {
                const Sequence sequence =
                    base + static_cast<unsigned>(std::countr_zero(candidates));
                if (try_issue(sequence, free)) {
                    --left;
                } else if (in_order_) {
                    break;
                }
            }
            if (in_order_) {
                break;
            }
        }
        window_.issued += width_ - left;
        return left != width_;
    }

private:
    bool try_issue(Sequence sequence, FunctionalUnits::Budget& free) {
        Slot& slot = window_.slots[sequence];
        if (!free.has(slot.kind)) {
            slot.cause = Cause::units;
            return false;
        }
        if (slot.loads > 0 && !execute_.takes_loads()) {
            slot.cause = execute_.cause_of_hit();
            return false;
        }
        free.take(slot.kind);
        window_.ready.clear(sequence);
        execute_.start(sequence, slot);
        if (log_ != nullptr) [[unlikely]] {
            log_->note(&StageTimes::issue, sequence, sequence + 1);
        }
        return true;
    }

    std::uint32_t width_;
    bool in_order_;
    Window& window_;
    const FunctionalUnits& units_;
    Execute& execute_;
    StageLog* log_;
};

} // namespace strata
