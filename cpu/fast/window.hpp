/// The instruction window, which all the stages share: the fetch buffer, the ROB (reorder buffer)
/// and the issue queue.
#pragma once

#include <strata/cpu/cause.hpp>
#include <strata/cpu/core_config.hpp>
#include <strata/cpu/fast/bit_ring.hpp>

namespace strata {

/// An instruction's sequence number: its place in program order, from 0.
using Sequence = std::uint64_t;

/// A running count that wraps around, so only the difference between two has a meaning.
using Total = std::uint32_t;

/// Whether `total` is beyond `limit`.
inline bool exceeds(Total total, Total limit) {
    return static_cast<std::int32_t>(total - limit) > 0;
}

/// The cycle loop is compiled twice. The `usual` loop serves a core that issues out of order, moves
/// no bundles, and has neither an observer nor a huge window, and so need not test for those
/// features.
enum class Loop { usual, general };

/// Returns `condition`, which is known at compile time to be false in the usual loop.
template <Loop Kind>
constexpr bool unusual(bool condition) {
    return Kind == Loop::general && condition;
}

/// An entry in a producer's wakeup list, which names the instructions that wait for its result.
struct WakeupLink {
    const WakeupLink* next;
    Sequence consumer;
};

/// The LSQ entries and physical registers that all instructions up to and including one take. A
/// stage finds a queue's occupancy by one subtraction, and so updates no count as instructions
/// pass.
struct Totals {
    Total loads = 0;
    Total stores = 0;
    Total registers_taken = 0;
    Total registers_freed = 0;
};

/// One instruction in flight. From allocation to graduation, this is its ROB entry.
struct alignas(64) Slot {
    Address pc = 0;
    /// The cycle in which the instruction's own bytes arrive (`pending` during a miss). Once it has
    /// issued, this is the cycle of the latest answer to its loads.
    Tick arrival = 0;
    Totals totals;
    const WakeupLink* dependants = nullptr;
    Slot* next_completion = nullptr; ///< the next that completes in the same cycle
    std::uint32_t first_load = 0;    ///< the index of its first load in the LSQ
    std::uint16_t producers = 0;     ///< how many results it still waits for
    std::uint16_t unanswered = 0;    ///< how many of its loads still wait for data
    bool finished = false;
    Cause cause = Cause::instruction_supply; ///< the last thing that stalled it
    std::uint16_t loads = 0;
    InstructionClass kind = InstructionClass::integer;
    Redirect redirect = Redirect::none;
};
static_assert(sizeof(Slot) == 64);

/// An instruction never moves. It has one slot from before fetch until it graduates, and each
/// in-order stage is a boundary that advances over the slots:
///
///     graduated <= unfinished <= dispatched <= allocated <= fetched <= prepared
///
/// The ROB is the slots from `graduated` (its head) to `allocated` (its tail), and the fetch buffer
/// is those from there to `fetched`. The issue queue is the dispatched slots that have not issued.
struct Window {
    /// Whatever follows from program order alone (predictions, dependences) is worked out ahead of
    /// fetch, this many instructions at a time, in tight loops that run well on the host.
    static constexpr std::size_t chunk = BitRing::word_bits;

    explicit Window(const CoreConfig& config)
        : most_in_flight(
              config.rob + chunk + config.fetch_width + 1 +
              (config.bundles ? config.depth * config.fetch_width : config.fetch_buffer)),
          slots(most_in_flight + BitRing::word_bits), ready(slots.capacity()),
          now(config.first_cycle) {}

    std::uint32_t index_of(const Slot& slot) const {
        return static_cast<std::uint32_t>(&slot - &slots[0]);
    }

    Sequence sequence_of(const Slot& slot) const {
        return graduated + ((index_of(slot) - graduated) & (slots.capacity() - 1));
    }

    /// The slots of the next chunk, which ends early rather than cross a word of `ready`.
    std::span<Slot> next_chunk(std::size_t available) {
        return {&slots[prepared], std::min(available, chunk - prepared % chunk)};
    }

    bool is_oldest(const Slot& slot) const { return &slot == &slots[graduated]; }

    std::size_t most_in_flight;
    Ring<Slot> slots;
    BitRing ready; ///< the instructions that have all their operands, and have not issued
    Tick now;
    bool moved = false;    ///< a stage has done something in this cycle, or will in the next
    bool answered = false; ///< a kernel event has given the core something to do

    Sequence prepared = 0;
    Sequence fetched = 0;
    Sequence allocated = 0;
    Sequence dispatched = 0;
    Sequence unfinished = 0; ///< the oldest instruction that has not finished
    Sequence graduated = 0;
    std::uint64_t issued = 0; ///< a count, since issue is out of order
    Totals released;          ///< the totals of the instructions that have graduated
};

} // namespace strata
