/// Execute: times each issued instruction through its unit and its loads.
#pragma once

#include <strata/cpu/cpi_stack.hpp>
#include <strata/cpu/functional_units.hpp>
#include <strata/cpu/load_store_queue.hpp>

namespace strata {

/// Nothing counts down. An instruction is filed under the cycle in which its execution ends, on a
/// wheel of the next 64 cycles, or as a kernel event if that is further off.
class Execute final : private PortClient {
public:
    /// The instructions whose execution ends in one cycle, chained by `Slot::next_due`.
    struct Due {
        Slot* first = nullptr;
        std::uint32_t count = 0;
    };

    Execute(const CoreConfig& config, Window& window, const LoadStoreQueue& memory, Port& port,
            CpiStack& stack, TickQueue& events)
        : forward_latency_(config.forward_latency), window_(window), units_(config, window, events),
          memory_(memory), port_(port), hit_(cause_of(port.first_level())), stack_(stack),
          events_(events) {}

    const FunctionalUnits::Budget& free_units() const { return units_.free(); }

    /// Returns false, and starts nothing, if the instruction has loads and the cache has no room.
    bool start(Tick now, Sequence sequence, Slot& slot) {
        if (slot.loads > 0) {
            slot.cause = hit_;
            if (!port_.has_room()) [[unlikely]] {
                return false;
            }
            units_.occupy(slot.kind);
            start_loads(now, static_cast<std::uint32_t>(sequence), slot);
        } else if (const std::uint32_t latency = units_.latency(slot.kind); latency == 1) {
            put_on_wheel(slot, now + 1);
        } else {
            units_.occupy(slot.kind);
            slot.cause = slot.cause == Cause::dependences ? slot.cause : Cause::units;
            file(now, slot, now + latency);
        }
        return true;
    }

    Due take_due(Tick now) {
        occupied_ &= ~(std::uint64_t{1} << now % wheel_size);
        return std::exchange(wheel_[now % wheel_size], {});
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

    [[gnu::noinline, gnu::flatten]] void start_loads(Tick now, std::uint32_t tag, Slot& slot) {
        slot.arrival = now + 1;
        slot.unanswered = 0;
        start_load(now, tag, slot, slot.first_load);
        if (slot.loads > 1) [[unlikely]] {
            start_other_loads(now, tag, slot);
        }
        if (slot.unanswered == 0) [[likely]] {
            file(now, slot, slot.arrival + units_.latency(slot.kind) - 1);
        } else {
            slot.cause = Cause::unanswered;
        }
    }

    [[gnu::noinline]] void start_other_loads(Tick now, std::uint32_t tag, Slot& slot) {
        for (std::uint32_t load = 1; load < slot.loads; ++load) {
            start_load(now, tag, slot, slot.first_load + load);
        }
    }

    void start_load(Tick now, std::uint32_t tag, Slot& slot, std::uint32_t load) {
        Tick answer = now + forward_latency_;
        if (memory_.can_forward(load)) {
            ++forwarded_;
            slot.cause = Cause::dependences;
        } else {
            answer =
                port_.access(AccessKind::load, memory_.address_of(load), slot.address, this, tag);
        }
        if (answer == pending) [[unlikely]] {
            ++slot.unanswered;
        } else {
            slot.arrival = std::max(slot.arrival, answer);
        }
    }

    void file(Tick now, Slot& slot, Tick cycle) {
        if (cycle - now >= wheel_size) [[unlikely]] {
            events_.schedule(cycle, call<&Execute::file_now>(*this, window_.sequence_of(slot)));
        } else {
            put_on_wheel(slot, cycle);
            occupied_ |= std::uint64_t{1} << cycle % wheel_size;
        }
    }

    void put_on_wheel(Slot& slot, Tick cycle) {
        Due& due = wheel_[cycle % wheel_size];
        slot.next_due = std::exchange(due.first, &slot);
        ++due.count;
    }

    void file_now(Sequence sequence) {
        file(window_.now, window_.slots[sequence], window_.now);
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
            file(window_.now, slot,
                 std::max(window_.now, slot.arrival + units_.latency(slot.kind) - 1));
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
