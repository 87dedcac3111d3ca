/// Decode: carries instructions down the front end, and admits them in order to the reorder buffer,
/// the load and store queues, the physical registers and the issue queue.
#pragma once

#include <strata/cpu/load_store_queue.hpp>
#include <strata/cpu/stage_log.hpp>

namespace strata {

/// Admission has two steps, which may share a cycle. *Allocation* takes the entries in the reorder
/// buffer and the load and store queues; *dispatch* takes the registers and the issue-queue entry.
class Decode {
public:
    Decode(const CoreConfig& config, Window& window, const LoadStoreQueue& memory, StageLog* log)
        : config_(config), window_(window), memory_(memory), log_(log),
          left_latch_(config.bundles ? config.depth + 1 : 0) {}

    /// Returns whether any instruction moved.
    bool run() {
        const Sequence allocated = window_.allocated;
        const Sequence dispatched = window_.dispatched;
        bool moved = false;
        if (config_.bundles) {
            moved = move_bundles();
        } else if (config_.rob_depth == config_.depth) {
            const Sequence end = std::min({window_.fetched, allocated + config_.decode_width,
                                           dispatched + config_.dispatch_width});
            window_.dispatched = window_.allocated =
                admit<true, true>(allocated, end, config_.depth);
        } else {
            window_.dispatched = admit<false, true>(
                dispatched, std::min(allocated, dispatched + config_.dispatch_width),
                config_.depth);
            window_.allocated = admit<true, false>(
                allocated, std::min(window_.fetched, allocated + config_.decode_width),
                config_.rob_depth);
        }
        if (log_ != nullptr) [[unlikely]] {
            log_->note(&StageTimes::allocate, allocated, window_.allocated);
            log_->note(&StageTimes::dispatch, dispatched, window_.dispatched);
        }
        return moved | (window_.allocated != allocated) | (window_.dispatched != dispatched);
    }

    /// How far fetch may go before the front end is full.
    Sequence fetch_limit() const {
        if (config_.bundles) {
            return left_latch_[1] == window_.fetched ? never : window_.fetched;
        }
        return window_.allocated + config_.fetch_buffer;
    }

    /// The next cycle to come in which an instruction reaches one of the steps, if any.
    Tick next_change() const {
        if (!config_.bundles) {
            return std::min(reaches(window_.allocated, window_.fetched, config_.rob_depth),
                            reaches(window_.dispatched, window_.allocated, config_.depth));
        }
        Tick next = never;
        for (Sequence sequence = left_latch_[1]; sequence < window_.fetched; ++sequence) {
            next = std::min(next, reaches(sequence, window_.fetched, 1));
        }
        return next;
    }

private:
    Tick reaches(Sequence sequence, Sequence end, Tick delay) const {
        const Tick arrival = window_.slots[sequence].arrival;
        return sequence < end && arrival != pending && arrival + delay > window_.now
                   ? arrival + delay
                   : never;
    }

    /// How far the instructions from `first` to `end` get, if each has to have arrived `delay`
    /// cycles ago and to find room.
    template <bool Allocates, bool Dispatches>
    Sequence admit(Sequence first, Sequence end, Tick delay) {
        if (window_.now < delay) [[unlikely]] {
            return first;
        }
        const Tick arrived_by = window_.now - delay;
        const Sequence most = std::min(Allocates ? window_.graduated + config_.rob : never,
                                       Dispatches ? window_.issued + config_.issue_queue : never);
        const Total most_loads = window_.released.loads + config_.load_queue;
        const Total most_stores = memory_.written() + config_.store_queue;
        const Total most_registers = window_.released.registers_freed + config_.registers;
        Sequence next = first;
        for (; next < end; ++next) {
            Slot& slot = window_.slots[next];
            if (slot.arrival > arrived_by) {
                break;
            }
            const bool no_store = Allocates && exceeds(slot.totals.stores, most_stores);
            if ((next >= most) | no_store | (Allocates && exceeds(slot.totals.loads, most_loads)) |
                (Dispatches && exceeds(slot.totals.registers_taken, most_registers))) {
                slot.cause = no_store ? Cause::store_queue : Cause::window;
                break;
            }
        }
        return next;
    }

    /// Latch n holds the instructions from `left_latch_[n]` to `left_latch_[n - 1]`.
    bool move_bundles() {
        bool moved = false;
        left_latch_[0] = window_.fetched;
        for (std::uint32_t latch = config_.depth; latch > 0; --latch) {
            const Sequence first = left_latch_[latch];
            const Sequence end = left_latch_[latch - 1];
            const bool last = latch == config_.depth;
            if (first == end || (last ? admit<false, true>(first, end, 1) != end
                                      : left_latch_[latch + 1] != first)) {
                continue;
            }
            if ((latch == config_.rob_depth && admit<true, false>(first, end, 1) != end) ||
                (latch == 1 && admit<false, false>(first, end, 1) != end)) {
                continue;
            }
            left_latch_[latch] = end;
            moved = true;
            if (log_ != nullptr) [[unlikely]] {
                log_->note_latch_exit(first, end);
            }
        }
        window_.allocated = left_latch_[config_.rob_depth];
        window_.dispatched = left_latch_[config_.depth];
        return moved;
    }

    const CoreConfig& config_;
    Window& window_;
    const LoadStoreQueue& memory_;
    StageLog* log_;
    std::vector<Sequence> left_latch_;
};

} // namespace strata
