/// The instructions in flight, which all the stages share.
#pragma once

#include <strata/cpu/bit_ring.hpp>
#include <strata/cpu/cause.hpp>
#include <strata/cpu/core_config.hpp>

namespace strata {

/// An instruction's place in program order, from 0.
using Sequence = std::uint64_t;

/// A count that wraps around. Only the differences between two mean anything.
using Total = std::uint32_t;

/// Whether `total` is beyond `limit`.
inline bool exceeds(Total total, Total limit) {
    return static_cast<std::int32_t>(total - limit) > 0;
}

/// What fetch does after an instruction.
enum class AfterFetch : std::uint8_t { go_on, end_group, wait_for_decode, wait_for_execute };

inline constexpr std::uint32_t no_link = ~std::uint32_t{0};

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
    Tick arrival = 0;    ///< when its bytes came from the cache; `never` during a miss
    Tick data_ready = 0; ///< the latest answer to its loads so far
    Totals totals;
    std::uint32_t first_load = 0;       ///< in the load-store queue
    std::uint32_t dependants = no_link; ///< in the renamer
    std::uint32_t next_due = no_link;   ///< in the execute stage
    std::uint16_t producers = 0;        ///< that it still waits for
    std::uint16_t unanswered = 0;       ///< of its loads
    std::uint16_t loads = 0;
    InstructionClass kind = InstructionClass::integer;
    Cause cause = Cause::instruction_supply; ///< the last thing that held it up
    AfterFetch after_fetch = AfterFetch::go_on;
    bool looks_up = false; ///< fetch has to ask the instruction cache for it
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
    static constexpr std::size_t chunk = 128;

    explicit Window(const CoreConfig& config)
        : slots(config.rob + chunk + config.fetch_width +
                (config.bundles ? config.depth * config.fetch_width : config.fetch_buffer)),
          ready(slots.capacity()), finished(slots.capacity()), now(config.first_cycle) {}

    /// The instruction in flight that has these low bits, by which lists and requests name it.
    Sequence sequence_of(std::uint32_t tag) const {
        return graduated + static_cast<std::uint32_t>(tag - graduated);
    }

    Ring<Slot> slots;
    BitRing ready;    ///< has all its operands, and has not issued
    BitRing finished; ///< has its result
    Tick now;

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
