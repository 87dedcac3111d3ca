/// Counts the functional units of each class that are free to take an instruction.
#pragma once

#include <strata/cpu/fast/window.hpp>
#include <strata/kernel/event_queue.hpp>

namespace strata {

class FunctionalUnits {
public:
    /// The number of free units in each class. The array fills one vector register, so it is copied
    /// in one move.
    using Budget = std::array<std::int16_t, 16>;

    FunctionalUnits(const CoreConfig& config, Window& window, TickQueue& events)
        : units_(config.units), window_(window), events_(events) {
        for (std::size_t kind = 0; kind < instruction_classes; ++kind) {
            UnitConfig& unit = units_[kind];
            unit.pipelined = unit.pipelined || unit.count == unlimited;
            free_[kind] = static_cast<std::int16_t>(std::min(unit.count, CoreConfig::widest));
        }
    }

    const Budget& free() const { return free_; }

    std::uint32_t latency(InstructionClass kind) const {
        return units_[static_cast<std::size_t>(kind)].latency;
    }

    /// A unit that is not pipelined takes nothing more until its latency has passed.
    void occupy(InstructionClass kind) {
        const auto index = static_cast<std::size_t>(kind);
        if (!units_[index].pipelined) [[unlikely]] {
            hold(index);
        }
    }

private:
    [[gnu::noinline]] void hold(std::size_t kind) {
        --free_[kind];
        events_.schedule(window_.now + units_[kind].latency,
                         call<&FunctionalUnits::release>(*this, kind));
    }

    void release(std::uint64_t kind) {
        ++free_[kind];
        window_.answered = true;
    }

    std::array<UnitConfig, instruction_classes> units_;
    Window& window_;
    TickQueue& events_;
    Budget free_{};
};

} // namespace strata
