/// The instructions in flight, which all the stages share.
#pragma once

#include <strata/cpu/cause.hpp>
#include <strata/cpu/core_config.hpp>
#include <strata/cpu/fast/bit_ring.hpp>

namespace strata {

/// An instruction's place in program order, from 0.
using Sequence = std::uint64_t;

/// A count that wraps around. Only the differences between two mean anything.
using Total = std::uint32_t;

/// Whether `total` is beyond `limit`.
inline bool exceeds(Total total, Total limit) {
    return static_cast<std::int32_t>(total - limit) > 0;
}

/// The cycle loop is compiled twice. The `usual` one serves a core that issues out of order, moves
/// no bundles and has no observer, and spends nothing on asking about those.
enum class Loop { usual, general };

/// `condition`, which the usual loop knows to be false.
template <Loop Kind>
constexpr bool unusual(bool condition) {
    return Kind == Loop::general && condition;
}

/// Where fetch goes after an instruction. The last two are mispredictions.
enum class Flow : std::uint8_t { straight_on, jumps, mended_by_decode, mended_by_execute };

/// An entry in the list of those that wait for an instruction's result.
struct Link {
    const Link* next;
    Sequence consumer;
};

/// What the instructions up to and including one take in all. A stage learns how full a queue would
/// be by one subtraction, and keeps no count for each instruction that passes.
struct Totals {
    Total loads = 0;
    Total stores = 0;
    Total registers_taken = 0;
    Total registers_freed = 0;
};

struct alignas(64) Slot {
    Address address = 0;
    /// When what it needs from memory arrives: first its own bytes (`pending` during a miss), and
    /// once it has issued, the latest answer to its loads.
    Tick arrival = 0;
    Totals totals;
    const Link* dependants = nullptr;
    Slot* next_due = nullptr;     ///< in the execute stage
    std::uint32_t first_load = 0; ///< in the load-store queue
    std::uint16_t producers = 0;  ///< that it still waits for
    std::uint16_t unanswered = 0; ///< of its loads
    bool finished = false;
    Cause cause = Cause::instruction_supply; ///< the last thing that held it up
    std::uint16_t loads = 0;
    InstructionClass kind = InstructionClass::integer;
    Flow flow = Flow::straight_on;
};
static_assert(sizeof(Slot) == 64);

/// An instruction never moves. It has one slot from before fetch until it graduates, and each
/// in-order stage is a boundary that advances over the slots:
///
///     graduated <= unfinished <= dispatched <= allocated <= fetched <= prepared
///
/// The reorder buffer is the slots from `graduated` to `allocated`.
struct Window {
    /// Whatever follows from program order alone (predictions, dependences) is worked out ahead of
    /// fetch, this many instructions at a time, in loops that keep the host's own pipeline full.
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
    BitRing ready; ///< has all its operands, and has not issued
    Tick now;
    bool moved = false;    ///< a stage has done something in this cycle, or will in the next
    bool answered = false; ///< a kernel event has given the core something to do

    Sequence prepared = 0;
    Sequence fetched = 0;
    Sequence allocated = 0;
    Sequence dispatched = 0;
    Sequence unfinished = 0; ///< all before it have finished
    Sequence graduated = 0;
    std::uint64_t issued = 0; ///< a count, since issue is out of order
    Totals released;          ///< of the instructions that have graduated
};

} // namespace strata
