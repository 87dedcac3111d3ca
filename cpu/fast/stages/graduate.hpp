/// Graduate (commit, retire): removes completed instructions from the ROB in program order, and
/// frees their LSQ entries and physical registers.
#pragma once

#include <strata/cpu/cpi_stack.hpp>
#include <strata/cpu/fast/stage_log.hpp>

namespace strata {

class Graduate {
public:
    Graduate(const CoreConfig& config, StageLog* log)
        : width_(config.graduate_width), delayed_(config.graduate_delay > 0),
          frees_loads_(!config.loads_leave_early), log_(log) {}

    template <Loop Kind>
    void run(Window& window, CpiStack& cpi_stack) {
        const Sequence first = window.graduated;
        const Sequence finished_before = window.unfinished;
        Sequence finished = finished_before;
        if (first == finished && !window.slots[first].finished) {
            idle(window, cpi_stack, 1);
            return;
        }
        window.moved = true;
        while (window.slots[finished].finished) {
            ++finished;
        }
        window.unfinished = finished;
        const Sequence end = std::min(first + width_, delayed_ ? finished_before : finished);
        if (end == first) {
            idle(window, cpi_stack, 1);
            return;
        }
        window.graduated = end;
        const Totals& totals = window.slots[end - 1].totals;
        window.released.loads = frees_loads_ ? totals.loads : window.released.loads;
        window.released.stores = totals.stores;
        window.released.registers_freed = totals.registers_freed;
        last_graduation_ = window.now;
        cpi_stack.charge(1, end - first, window.slots[end].cause);
        if (unusual<Kind>(log_ != nullptr)) {
            log_->report();
        }
    }

    /// Accounts for cycles in which nothing graduated. The cycles after the last instruction, in
    /// which its stores are written, do not count.
    static void idle(const Window& window, CpiStack& cpi_stack, Tick cycles) {
        if (window.graduated < window.prepared) [[likely]] {
            cpi_stack.charge(cycles, 0, window.slots[window.graduated].cause);
        }
    }

    Tick last_graduation() const { return last_graduation_; }
    /// The pipeline was empty until `now`, so the watchdog counts from there.
    void reset_watchdog(Tick now) { last_graduation_ = now; }

private:
    std::uint32_t width_;
    bool delayed_;
    bool frees_loads_;
    StageLog* log_;
    Tick last_graduation_ = 0;
};

} // namespace strata
