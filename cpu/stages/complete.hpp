/// Complete: broadcasts results, which wakes dependants and resolves mispredicted branches.
#pragma once

#include <strata/cpu/stages/execute.hpp>
#include <strata/cpu/stages/fetch.hpp>

namespace strata {

/// A result is broadcast in the last cycle of execution, so that a dependant issued in that cycle
/// executes right behind it. When more are due than the width allows, the oldest go first and the
/// others stay in their units.
class Complete {
public:
    Complete(const CoreConfig& config, Window& window, Renamer& renamer, Execute& execute,
             Fetch& fetch, StageLog* log)
        : width_(config.complete_width), frees_loads_(config.loads_leave_early), window_(window),
          renamer_(renamer), execute_(execute), fetch_(fetch), log_(log),
          contending_(window.slots.capacity()) {}

    /// Returns whether anything finished.
    bool run() {
        const Execute::Due due = execute_.take_due();
        if (due.count + contenders_ == 0) {
            return false;
        }
        std::uint32_t tag = due.first;
        if (contenders_ == 0 && due.count <= width_) [[likely]] {
            for (std::uint32_t i = 0; i < due.count; ++i, tag = window_.slots[tag].next_due) {
                finish(tag);
            }
            return true;
        }
        for (std::uint32_t i = 0; i < due.count; ++i, tag = window_.slots[tag].next_due) {
            contending_.set(tag);
        }
        contenders_ += due.count;
        finish_oldest();
        return true;
    }

private:
    void finish_oldest() {
        std::uint32_t left = std::min(width_, contenders_);
        contenders_ -= left;
        for (Sequence base = window_.unfinished; left > 0; base += BitRing::word_bits) {
            for (std::uint64_t bits = contending_.from(base); bits != 0 && left > 0;
                 bits &= bits - 1, --left) {
                const Sequence sequence = base + static_cast<unsigned>(std::countr_zero(bits));
                contending_.clear(sequence);
                finish(static_cast<std::uint32_t>(sequence));
            }
        }
    }

    void finish(std::uint32_t tag) {
        const Slot& slot = window_.slots[tag];
        window_.finished.set(tag);
        window_.released.loads += frees_loads_ & (slot.loads > 0) ? 1 : 0;
        renamer_.wake_dependants(slot);
        if (slot.after_fetch == AfterFetch::wait_for_execute) {
            fetch_.restart(window_.now + 1);
        }
        if (log_ != nullptr) [[unlikely]] {
            const Sequence sequence = window_.sequence_of(tag);
            log_->note(&StageTimes::finish, sequence, sequence + 1);
        }
    }

    std::uint32_t width_;
    bool frees_loads_;
    Window& window_;
    Renamer& renamer_;
    Execute& execute_;
    Fetch& fetch_;
    StageLog* log_;
    BitRing contending_;
    std::uint32_t contenders_ = 0;
};

} // namespace strata
