/// Graduate: removes completed instructions in program order, and frees what they held.
#pragma once

#include <strata/cpu/cpi_stack.hpp>
#include <strata/cpu/stage_log.hpp>

namespace strata {

class Graduate {
public:
    Graduate(const CoreConfig& config, Window& window, CpiStack& stack, StageLog* log)
        : width_(config.graduate_width), delayed_(config.graduate_delay > 0),
          frees_loads_(!config.loads_leave_early), window_(window), stack_(stack), log_(log) {}

    /// Returns whether anything graduated, or will in the next cycle.
    bool run() {
        const Sequence before = window_.unfinished;
        const auto finished = static_cast<unsigned>(std::countr_one(window_.finished.from(before)));
        window_.unfinished = std::min(before + finished, window_.dispatched);

        const Sequence first = window_.graduated;
        const Sequence end = std::min(first + width_, delayed_ ? before : window_.unfinished);
        window_.graduated = end;
        if (end != first) {
            const Totals& totals = window_.slots[end - 1].totals;
            window_.released.loads = frees_loads_ ? totals.loads : window_.released.loads;
            window_.released.stores = totals.stores;
            window_.released.registers_freed = totals.registers_freed;
            last_graduation_ = window_.now;
            if (log_ != nullptr) [[unlikely]] {
                log_->report();
            }
        }
        charge(1, end - first);
        return window_.unfinished != first;
    }

    /// Accounts for cycles that were skipped.
    void idle(Tick cycles) { charge(cycles, 0); }

    Tick last_graduation() const { return last_graduation_; }

private:
    void charge(Tick cycles, std::uint64_t graduated) {
        if (window_.graduated < window_.prepared) [[likely]] {
            stack_.charge(cycles, graduated, window_.slots[window_.graduated].cause);
        } else if (graduated > 0) {
            stack_.charge(cycles, graduated, Cause::instruction_supply);
        }
    }

    std::uint32_t width_;
    bool delayed_;
    bool frees_loads_;
    Window& window_;
    CpiStack& stack_;
    StageLog* log_;
    Tick last_graduation_ = 0;
};

} // namespace strata
