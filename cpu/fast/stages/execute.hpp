/// Execute: times each issued instruction through its unit and its loads.
#pragma once

#include <strata/cpu/cpi_stack.hpp>
#include <strata/cpu/fast/functional_units.hpp>
#include <strata/cpu/fast/load_store_queue.hpp>

namespace strata {

/// Nothing counts down. An instruction is filed under the cycle in which its execution ends, on a
/// wheel of the next 64 cycles, or as a kernel event if that is further off.
class Execute final : private PortClient {
public:
    /// The instructions whose execution ends in one cycle, chained by `Slot::next_due`.
    struct Due {
        Slot* first = nullptr;
        std::uint32_t count = 0;

        void add(Slot& slot) {
            slot.next_due = std::exchange(first, &slot);
            ++count;
        }
    };

    Execute(const CoreConfig& config, Window& window, const LoadStoreQueue& memory, Port& port,
            CpiStack& stack, TickQueue& events)
        : forward_latency_(config.forward_latency), window_(window), units_(config, window, events),
          memory_(memory), port_(port), hit_(cause_of(port.first_level())), stack_(stack),
          events_(events) {}

    const FunctionalUnits::Budget& free_units() const { return units_.free(); }

    /// Whether it only needs adding to those due in the next cycle, as most do.
    bool is_quick(const Slot& slot) const {
        return slot.loads == 0 && units_.latency(slot.kind) == 1;
    }

    Due& due_in(Tick cycle) { return wheel_[cycle % wheel_size]; }

    /// Starts one that is not quick. Returns false, and starts nothing, if it has loads and the
    /// cache has no room.
    [[gnu::noinline, gnu::flatten]] bool start(Slot& slot) {
        if (slot.loads == 0) {
            units_.occupy(slot.kind);
            slot.cause = slot.cause == Cause::dependences ? slot.cause : Cause::units;
            file(slot, window_.now + units_.latency(slot.kind));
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

    Due take_due(Tick now) {
        occupied_ &= ~(std::uint64_t{1} << now % wheel_size);
        return std::exchange(due_in(now), {});
    }

    /// The next cycle for which the wheel holds anything, if nothing issued in this one.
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
            file(slot, slot.arrival + units_.latency(slot.kind) - 1);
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
        if (memory_.can_forward(load)) {
            ++forwarded_;
            slot.cause = Cause::dependences;
        } else {
            answer = port_.access(AccessKind::load, memory_.address_of(load), slot.address, this,
                                  window_.index_of(slot));
        }
        if (answer == pending) [[unlikely]] {
            ++slot.unanswered;
        } else {
            slot.arrival = std::max(slot.arrival, answer);
        }
    }

    void file(Slot& slot, Tick cycle) {
        if (cycle - window_.now >= wheel_size) [[unlikely]] {
            file_far(slot, cycle);
        } else {
            due_in(cycle).add(slot);
            occupied_ |= std::uint64_t{1} << cycle % wheel_size;
        }
    }

    [[gnu::noinline]] void file_far(const Slot& slot, Tick cycle) {
        events_.schedule(cycle, call<&Execute::file_now>(*this, window_.index_of(slot)));
    }

    void file_now(std::uint64_t index) {
        file(window_.slots[index], window_.now);
        window_.answered = true;
    }

    void on_translated(std::uint32_t tag) override {
        if (window_.is_oldest(window_.slots[tag])) {
            stack_.settle(Cause::translation);
        }
    }

    void on_reply(std::uint32_t tag, Tick ready, LevelId source) override {
        Slot& slot = window_.slots[tag];
        if (window_.is_oldest(slot)) {
            stack_.settle(cause_of(source));
        }
        slot.arrival = std::max(slot.arrival, ready);
        if (--slot.unanswered == 0) {
            slot.cause = cause_of(source);
            file(slot, std::max(window_.now, slot.arrival + units_.latency(slot.kind) - 1));
            window_.answered = true;
        }
    }

    Tick forward_latency_;
    Window& window_;
    FunctionalUnits units_;
    const LoadStoreQueue& memory_;
    Port& port_;
    Cause hit_;
    CpiStack& stack_;
    TickQueue& events_;
    std::array<Due, wheel_size> wheel_{};
    std::uint64_t occupied_ =
        0; // may leave out the next cycle, which is never skipped after an issue
    Counter forwarded_ = 0;
};

} // namespace strata
