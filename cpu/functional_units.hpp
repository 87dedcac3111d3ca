/// How many units of each class can take an instruction.
#pragma once

#include <strata/cpu/core_config.hpp>
#include <strata/kernel/event_queue.hpp>

namespace strata {

class FunctionalUnits {
public:
    /// The units that are free in one cycle.
    class Budget {
    public:
        bool has(InstructionClass kind) const { return (counts_ >> shift(kind) & field) != 0; }
        void take(InstructionClass kind) { counts_ -= std::uint64_t{1} << shift(kind); }
        void add(InstructionClass kind, std::uint64_t count) { counts_ += count << shift(kind); }

    private:
        // All the counts fit in one word, which stays in a register while issue selects.
        static constexpr unsigned field_bits = 7;
        static constexpr unsigned field = (1U << field_bits) - 1;
        static_assert(field_bits * instruction_classes <= 64 && CoreConfig::widest <= field);

        static unsigned shift(InstructionClass kind) {
            return field_bits * static_cast<unsigned>(kind);
        }

        std::uint64_t counts_ = 0;
    };

    FunctionalUnits(const CoreConfig& config, TickQueue& events)
        : units_(config.units), events_(events) {
        for (std::size_t kind = 0; kind < instruction_classes; ++kind) {
            UnitConfig& unit = units_[kind];
            unit.pipelined = unit.pipelined || unit.count == unlimited;
            free_.add(static_cast<InstructionClass>(kind),
                      std::min(unit.count, CoreConfig::widest));
        }
    }

    Budget free() const { return free_; }

    std::uint32_t latency(InstructionClass kind) const {
        return units_[static_cast<std::size_t>(kind)].latency;
    }

    /// A unit that is not pipelined takes nothing more until its latency has passed.
    void occupy(InstructionClass kind, Tick now) {
        const auto index = static_cast<std::size_t>(kind);
        if (!units_[index].pipelined) [[unlikely]] {
            free_.take(kind);
            events_.schedule(now + latency(kind), call<&FunctionalUnits::release>(*this, index));
        }
    }

private:
    void release(std::uint64_t kind) { free_.add(static_cast<InstructionClass>(kind), 1); }

    std::array<UnitConfig, instruction_classes> units_;
    TickQueue& events_;
    Budget free_;
};

} // namespace strata
