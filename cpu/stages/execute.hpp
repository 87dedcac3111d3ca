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
        std::uint32_t first = 0;
        std::uint32_t count = 0;
    };

    Execute(const CoreConfig& config, Window& window, FunctionalUnits& units,
            const LoadStoreQueue& memory, Port& port, CpiStack& stack, TickQueue& events)
        : forward_latency_(config.forward_latency), window_(window), units_(units), memory_(memory),
          port_(port), hit_(cause_of(port.first_level())), stack_(stack), events_(events) {}

    /// Whether the cache can take the loads of another instruction.
    bool takes_loads() const { return port_.has_room(); }

    Cause cause_of_hit() const { return hit_; }

    void start(Sequence sequence, Slot& slot) {
        const auto tag = static_cast<std::uint32_t>(sequence);
        units_.occupy(slot.kind, window_.now);
        if (slot.loads > 0) {
            start_loads(tag, slot);
            return;
        }
        const std::uint32_t latency = units_.latency(slot.kind);
        slot.cause = (latency > 1) & (slot.cause != Cause::dependences) ? Cause::units : slot.cause;
        file(tag, window_.now + latency);
    }

    Due take_due() {
        occupied_ &= ~(std::uint64_t{1} << window_.now % wheel_size);
        return std::exchange(wheel_[window_.now % wheel_size], {});
    }

    /// The next cycle for which the wheel holds anything.
    Tick next_change() const {
        const std::uint64_t ahead =
            std::rotr(occupied_, static_cast<int>(window_.now % wheel_size));
        return ahead == 0 ? never : window_.now + static_cast<Tick>(std::countr_zero(ahead));
    }

    Counter& forwarded_loads() { return forwarded_; }

private:
    static constexpr Tick wheel_size = 64;

    void start_loads(std::uint32_t tag, Slot& slot) {
        Tick ready = window_.now + 1;
        slot.cause = hit_;
        slot.unanswered = 0;
        for (std::uint32_t load = slot.first_load; load != slot.first_load + slot.loads; ++load) {
            Tick answer = window_.now + forward_latency_;
            if (memory_.can_forward(load)) {
                ++forwarded_;
                slot.cause = Cause::dependences;
            } else {
                answer = port_.access(AccessKind::load, memory_.address_of(load), slot.address,
                                      this, tag);
            }
            if (answer == pending) {
                ++slot.unanswered;
            } else {
                ready = std::max(ready, answer);
            }
        }
        slot.data_ready = ready;
        if (slot.unanswered == 0) {
            file_loaded(tag, slot);
        } else {
            slot.cause = Cause::unanswered;
        }
    }

    void file_loaded(std::uint32_t tag, const Slot& slot) {
        file(tag, std::max(window_.now, slot.data_ready + units_.latency(slot.kind) - 1));
    }

    void file(std::uint32_t tag, Tick cycle) {
        if (cycle - window_.now >= wheel_size) [[unlikely]] {
            events_.schedule(cycle, call<&Execute::file_now>(*this, tag));
            return;
        }
        Due& due = wheel_[cycle % wheel_size];
        window_.slots[tag].next_due = due.first;
        due = {tag, due.count + 1};
        occupied_ |= std::uint64_t{1} << cycle % wheel_size;
    }

    void file_now(std::uint64_t tag) { file(static_cast<std::uint32_t>(tag), window_.now); }

    void on_translated(std::uint32_t tag) override {
        if (window_.sequence_of(tag) == window_.graduated) {
            stack_.settle(Cause::translation);
        }
    }

    void on_reply(std::uint32_t tag, Tick ready, LevelId source) override {
        if (window_.sequence_of(tag) == window_.graduated) {
            stack_.settle(cause_of(source));
        }
        Slot& slot = window_.slots[tag];
        slot.data_ready = std::max(slot.data_ready, ready);
        if (--slot.unanswered == 0) {
            slot.cause = cause_of(source);
            file_loaded(tag, slot);
        }
    }

    Tick forward_latency_;
    Window& window_;
    FunctionalUnits& units_;
    const LoadStoreQueue& memory_;
    Port& port_;
    Cause hit_;
    CpiStack& stack_;
    TickQueue& events_;
    std::array<Due, wheel_size> wheel_{};
    std::uint64_t occupied_ = 0;
    Counter forwarded_ = 0;
};

} // namespace strata
