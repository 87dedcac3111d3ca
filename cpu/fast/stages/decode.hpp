/// Decode: carries instructions down the front end, and admits them in order to the ROB (reorder
/// buffer), the LSQ (load-store queue), the physical registers and the issue queue.
#pragma once

#include <strata/cpu/fast/stage_log.hpp>

namespace strata {

/// Admission has two steps, which may share a cycle. *Allocation* takes the ROB and LSQ entries;
/// *dispatch* takes the physical registers and the issue-queue entry.
class Decode {
public:
    Decode(const CoreConfig& config, StageLog* log)
        : config_(config), log_(log), left_latch_(config.bundles ? config.depth + 1 : 0) {}

    /// `written` counts the stores that have left the store queue.
    template <Loop Kind>
    void run(Window& window, Total written) {
        const Sequence allocated = window.allocated;
        const Sequence dispatched = window.dispatched;
        if (dispatched == window.fetched) {
            return;
        }
        written_ = written;
        if (unusual<Kind>(config_.bundles)) {
            move_bundles(window);
        } else if (config_.rob_depth == config_.depth) {
            if (!has_arrived(window, allocated, config_.depth)) {
                return;
            }
            const Sequence end = std::min({window.fetched, allocated + config_.decode_width,
                                           dispatched + config_.dispatch_width});
            window.dispatched = window.allocated =
                admit<true, true>(window, allocated, end, config_.depth);
            window.moved |= window.allocated != allocated;
        } else {
            window.dispatched = admit<false, true>(
                window, dispatched, std::min(allocated, dispatched + config_.dispatch_width),
                config_.depth);
            window.allocated = admit<true, false>(
                window, allocated, std::min(window.fetched, allocated + config_.decode_width),
                config_.rob_depth);
            window.moved |= window.allocated != allocated || window.dispatched != dispatched;
        }
        if (unusual<Kind>(log_ != nullptr)) {
            log_->note(&StageTimes::allocate, allocated, window.allocated);
            log_->note(&StageTimes::dispatch, dispatched, window.dispatched);
        }
    }

    /// How far fetch may go before the front end is full.
    template <Loop Kind>
    Sequence fetch_limit(const Window& window) const {
        if (unusual<Kind>(config_.bundles)) {
            return left_latch_[1] == window.fetched ? never : window.fetched;
        }
        return window.allocated + config_.fetch_buffer;
    }

    /// The next cycle in which an instruction reaches allocation or dispatch, or `never`.
    Tick next_change(const Window& window) const {
        if (!config_.bundles) {
            return std::min(reaches(window, window.allocated, window.fetched, config_.rob_depth),
                            reaches(window, window.dispatched, window.allocated, config_.depth));
        }
        Tick next = never;
        for (Sequence sequence = left_latch_[1]; sequence < window.fetched; ++sequence) {
            next = std::min(next, reaches(window, sequence, window.fetched, 1));
        }
        return next;
    }

private:
    static Tick reaches(const Window& window, Sequence sequence, Sequence end, Tick delay) {
        const Tick arrival = window.slots[sequence].arrival;
        return sequence < end && arrival != pending && arrival + delay > window.now
                   ? arrival + delay
                   : never;
    }

    static bool has_arrived(const Window& window, Sequence sequence, Tick delay) {
        return window.now >= delay && window.slots[sequence].arrival <= window.now - delay;
    }

    /// Admits the instructions from `first` to `end`, and returns the first that has to wait. Each
    /// must have been fetched `delay` cycles ago, and must find room.
    template <bool Allocates, bool Dispatches>
    Sequence admit(Window& window, Sequence first, Sequence end, Tick delay) const {
        const auto slots = window.slots.view();
        if (first >= end || !has_arrived(window, first, delay)) {
            return first;
        }
        const Sequence rob_limit = Allocates ? window.graduated + config_.rob : never;
        const Sequence issue_queue_limit = Dispatches ? window.issued + config_.issue_queue : never;
        const Sequence most = std::min(rob_limit, issue_queue_limit);
        const Total load_queue_limit = window.released.loads + config_.load_queue;
        const Total store_queue_limit = written_ + config_.store_queue;
        const Total register_limit = window.released.registers_freed + config_.registers;
        const auto fits = [&](Sequence sequence) {
            const Totals& totals = slots[sequence].totals;
            return !(Dispatches && exceeds(totals.registers_taken, register_limit)) &&
                   !(Allocates && (exceeds(totals.loads, load_queue_limit) ||
                                   exceeds(totals.stores, store_queue_limit)));
        };
        Sequence room = std::min(end, most);
        if (room > first && !fits(room - 1)) { // if the last one fits, all do
            for (room = first; fits(room);) {
                ++room;
            }
        }
        const Tick arrived_by = window.now - delay;
        Sequence next = first;
        while (next < room && slots[next].arrival <= arrived_by) {
            ++next;
        }
        if (room < end && slots[next].arrival <= arrived_by) {
            const bool store_queue_full =
                Allocates && exceeds(slots[next].totals.stores, store_queue_limit);
            slots[next].cause = store_queue_full ? Cause::store_queue : Cause::window;
        }
        return next;
    }

    /// Latch n holds the instructions from `left_latch_[n]` to `left_latch_[n - 1]`.
    [[gnu::noinline]] void move_bundles(Window& window) {
        left_latch_[0] = window.fetched;
        for (std::uint32_t latch = config_.depth; latch > 0; --latch) {
            const Sequence first = left_latch_[latch];
            const Sequence end = left_latch_[latch - 1];
            const bool last = latch == config_.depth;
            if (first == end || (last ? admit<false, true>(window, first, end, 1) != end
                                      : left_latch_[latch + 1] != first)) {
                continue;
            }
            if ((latch == config_.rob_depth && admit<true, false>(window, first, end, 1) != end) ||
                (latch == 1 && admit<false, false>(window, first, end, 1) != end)) {
                continue;
            }
            left_latch_[latch] = end;
            window.moved = true;
            if (log_ != nullptr) [[unlikely]] {
                log_->note_latch_exit(first, end);
            }
        }
        window.allocated = left_latch_[config_.rob_depth];
        window.dispatched = left_latch_[config_.depth];
    }

    CoreConfig config_;
    StageLog* log_;
    Total written_ = 0;
    std::vector<Sequence> left_latch_;
};

} // namespace strata
