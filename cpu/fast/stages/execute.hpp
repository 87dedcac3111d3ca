/// Execute: times each issued instruction through its unit and its loads.
#pragma once

#include <strata/cpu/cpi_stack.hpp>
#include <strata/cpu/fast/functional_units.hpp>
#include <strata/cpu/fast/load_store_queue.hpp>

namespace strata {

/// No latency is counted down. An instruction is listed under the cycle in which its execution
/// ends, on a timing wheel of the next 64 cycles, or as a kernel event if that cycle is further
/// off.
class Execute final : private PortClient {
public:
    /// The instructions whose execution ends in one cycle, chained by `Slot::next_completion`.
    struct Completions {
        Slot* first = nullptr;
        std::uint32_t count = 0;

        void add(Slot& slot) {
            slot.next_completion = std::exchange(first, &slot);
            ++count;
        }
    };

    Execute(const CoreConfig& config, Window& window, const LoadStoreQueue& lsq, Port& port,
            CpiStack& cpi_stack, TickQueue& events)
        : forward_latency_(config.forward_latency), window_(window), units_(config, window, events),
          lsq_(lsq), port_(port), hit_(cause_of(port.first_level())), cpi_stack_(cpi_stack),
          events_(events) {}

    const FunctionalUnits::Budget& free_units() const { return units_.free(); }

    /// Whether the instruction takes one cycle and has no loads, as most do. Issue then only has to
    /// add it to the next cycle's completions.
    bool is_single_cycle(const Slot& slot) const {
        return slot.loads == 0 && units_.latency(slot.kind) == 1;
    }

    Completions& completions_in(Tick cycle) { return wheel_[cycle % wheel_size]; }

    /// Starts an instruction that is not single-cycle. Returns false, and starts nothing, if it has
    /// loads and the data cache's queue is full.
    [[gnu::noinline, gnu::flatten]] bool start(Slot& slot) {
        if (slot.loads == 0) {
            units_.occupy(slot.kind);
            slot.cause = slot.cause == Cause::dependences ? slot.cause : Cause::units;
            complete_in(slot, window_.now + units_.latency(slot.kind));
            return true;
        }
        slot.cause = hit_;
        if (!port_.has_room()) [[unlikely]] {
            return false;
        }
        units_.occupy(slot.kind);
        start_loads(slot);
        return true;
    }

    Completions take_completions(Tick now) {
        occupied_ &= ~(std::uint64_t{1} << now % wheel_size);
        return std::exchange(completions_in(now), {});
    }

    /// The next cycle in which an instruction on the wheel completes. It is valid only if nothing
    /// issued in this cycle.
    Tick next_change() const {
        const std::uint64_t ahead =
            std::rotr(occupied_, static_cast<int>(window_.now % wheel_size));
        return ahead == 0 ? never : window_.now + static_cast<Tick>(std::countr_zero(ahead));
    }

    Counter& forwarded_loads() { return forwarded_; }

private:
    static constexpr Tick wheel_size = 64;

    void start_loads(Slot& slot) {
        slot.arrival = window_.now + 1;
        slot.unanswered = 0;
        start_load(slot, slot.first_load);
        if (slot.loads > 1) [[unlikely]] {
            start_other_loads(slot);
        }
        if (slot.unanswered == 0) [[likely]] {
            complete_in(slot, slot.arrival + units_.latency(slot.kind) - 1);
        } else {
            slot.cause = Cause::unanswered;
        }
    }

    [[gnu::noinline]] void start_other_loads(Slot& slot) {
        for (std::uint32_t load = 1; load < slot.loads; ++load) {
            start_load(slot, slot.first_load + load);
        }
    }

    void start_load(Slot& slot, std::uint32_t load) {
        Tick answer = window_.now + forward_latency_;
        if (lsq_.can_forward(load)) {
            ++forwarded_;
            slot.cause = Cause::dependences;
        } else {
            answer = port_.access(AccessKind::load, lsq_.address_of(load), slot.pc, this,
                                  window_.index_of(slot));
        }
        if (answer == pending) [[unlikely]] {
            ++slot.unanswered;
        } else {
            slot.arrival = std::max(slot.arrival, answer);
        }
    }

    void complete_in(Slot& slot, Tick cycle) {
        if (cycle - window_.now >= wheel_size) [[unlikely]] {
            complete_by_event(slot, cycle);
        } else {
            completions_in(cycle).add(slot);
            occupied_ |= std::uint64_t{1} << cycle % wheel_size;
        }
    }

    [[gnu::noinline]] void complete_by_event(const Slot& slot, Tick cycle) {
        events_.schedule(cycle, call<&Execute::complete_now>(*this, window_.index_of(slot)));
    }

    void complete_now(std::uint64_t index) {
        complete_in(window_.slots[index], window_.now);
        window_.answered = true;
    }

    void on_translated(std::uint32_t tag) override {
        if (window_.is_oldest(window_.slots[tag])) {
            cpi_stack_.settle(Cause::translation);
        }
    }

    void on_reply(std::uint32_t tag, Tick ready, LevelId source) override {
        Slot& slot = window_.slots[tag];
        if (window_.is_oldest(slot)) {
            cpi_stack_.settle(cause_of(source));
        }
        slot.arrival = std::max(slot.arrival, ready);
        if (--slot.unanswered == 0) {
            slot.cause = cause_of(source);
            complete_in(slot, std::max(window_.now, slot.arrival + units_.latency(slot.kind) - 1));
            window_.answered = true;
        }
    }

    Tick forward_latency_;
    Window& window_;
    FunctionalUnits units_;
    const LoadStoreQueue& lsq_;
    Port& port_;
    Cause hit_;
    CpiStack& cpi_stack_;
    TickQueue& events_;
    std::array<Completions, wheel_size> wheel_{};
    /// A bit for each cycle on the wheel that has completions. It may leave out the next cycle,
    /// which is never skipped after an issue.
    std::uint64_t occupied_ = 0;
    Counter forwarded_ = 0;
};

} // namespace strata
