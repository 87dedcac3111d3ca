/// Hardware time: integer ticks, and the clock domains that count them at their own rates.
#pragma once

#include <cassert>
#include <cstdint>
#include <limits>
#include <numeric>

namespace strata {

/// A moment or a span on the base clock, which is the cores' clock.
using Tick = std::uint64_t;

inline constexpr Tick never = std::numeric_limits<Tick>::max();

/// A clock that runs at a rational multiple of the base clock, so that the two never drift.
class ClockDomain {
public:
    /// Both frequencies are in one unit, and below 2^32.
    ClockDomain(std::uint64_t base_frequency, std::uint64_t frequency)
        : ticks_(base_frequency / std::gcd(base_frequency, frequency)),
          cycles_(frequency / std::gcd(base_frequency, frequency)) {
        assert(base_frequency > 0 && frequency > 0);
    }

    /// The first of this clock's cycles that starts at or after `tick`.
    std::uint64_t cycle_at(Tick tick) const { return scale_up(tick, cycles_, ticks_); }

    /// The first tick at or after the start of `cycle`.
    Tick tick_of(std::uint64_t cycle) const { return scale_up(cycle, ticks_, cycles_); }

private:
    /// Computes ceil(value * times / over) in two parts, so that the product cannot overflow.
    static std::uint64_t scale_up(std::uint64_t value, std::uint64_t times, std::uint64_t over) {
        return value / over * times + (value % over * times + over - 1) / over;
    }

    std::uint64_t ticks_;  // this many ticks ...
    std::uint64_t cycles_; // ... last as long as this many cycles
};

} // namespace strata
