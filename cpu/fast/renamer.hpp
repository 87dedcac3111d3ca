/// Register renaming: it finds each operand's producer, and counts the physical registers that are
/// taken and freed.
#pragma once

#include <strata/cpu/fast/chunk_store.hpp>

namespace strata {

/// Decides which registers are renamed. A write to any other register creates no dependence.
class RenameRule {
public:
    RenameRule(const CoreConfig& config, RegisterRoles roles)
        : pc_(config.rename_instruction_pointer ? no_register : roles.instruction_pointer),
          stack_pointer_(config.fold_stack_pointer ? roles.stack_pointer : no_register) {}

    bool reads(Register source) const { return source != pc_; }
    bool writes(const Instruction& instruction, Register destination) const {
        return destination != pc_ && (destination != stack_pointer_ || !instruction.steps_stack);
    }

private:
    Register pc_;
    Register stack_pointer_;
};

/// An architectural register takes a physical register from the free list when it is first named
/// and at each write. The previous mapping is freed when that write graduates. Which physical
/// register it gets has no bearing on timing, so only counts are kept here; `StageLog` works out
/// the numbers for an observer.
class Renamer {
public:
    Renamer(const CoreConfig& config, RegisterRoles roles, Window& window)
        : rule_(config, roles), window_(window), links_(window) {
        rename_table_.fill(never_named);
        if (roles.instruction_pointer != no_register && !rule_.reads(roles.instruction_pointer)) {
            rename_table_[roles.instruction_pointer] = 0;
        }
    }

    /// Links each instruction of a chunk to its producers, and marks those that have none as ready.
    [[gnu::noinline]] void prepare(std::span<const Instruction> instructions, Slot* slot) {
        constexpr unsigned top = BitRing::word_bits - 1;
        WakeupLink* link = links_.cursor(window_.prepared);
        const auto slots = window_.slots.view();
        const RenameRule rule = rule_;
        const auto unfinished = static_cast<std::int64_t>(window_.unfinished);
        Sequence sequence = window_.prepared;
        std::uint64_t waiting = 0; // a bit for each instruction, the latest at the top
        Total taken = taken_;
        Total freed = freed_;
        for (const Instruction& instruction : instructions) {
            const WakeupLink* const first_link = link;
            for (const Register source : instruction.sources) {
                if (source == no_register) {
                    break;
                }
                if (const std::int64_t end = rename_table_[source]; end > unfinished) {
                    link = attach(link, sequence, slots[end - 1]);
                } else if (end == never_named) [[unlikely]] {
                    rename_table_[source] = 0;
                    ++taken;
                }
            }
            for (const Register destination : instruction.destinations) {
                if (destination == no_register) {
                    break;
                }
                if (rule.writes(instruction, destination)) {
                    ++taken;
                    freed += rename_table_[destination] == never_named ? 0 : 1;
                    rename_table_[destination] = static_cast<std::int64_t>(sequence + 1);
                }
            }
            slot->producers = static_cast<std::uint16_t>(link - first_link);
            slot->totals.registers_taken = taken;
            slot->totals.registers_freed = freed;
            const auto negative_if_waiting = static_cast<std::uint64_t>(first_link - link);
            waiting = waiting >> 1 | negative_if_waiting >> top << top;
            ++slot;
            ++sequence;
        }
        window_.ready.set_many(window_.prepared, ~waiting >> (top + 1 - instructions.size()));
        links_.cursor() = link;
        taken_ = taken;
        freed_ = freed;
    }

    /// Makes `consumer`, which is in the chunk just prepared, wait for `producer` too.
    void depend(Sequence consumer, Sequence producer) {
        WakeupLink* link = links_.cursor();
        if (producer >= window_.unfinished &&
            attach(link, consumer, window_.slots[producer]) != link) {
            ++links_.cursor();
            ++window_.slots[consumer].producers;
            window_.ready.clear(consumer);
        }
    }

private:
    static constexpr std::size_t most_producers =
        Instruction{}.sources.size() + Instruction::most_loads;
    static constexpr std::int64_t never_named = -1;

    /// Adds `consumer` to the producer's wakeup list through `link`, unless the producer has
    /// finished. Returns the next free link.
    static WakeupLink* attach(WakeupLink* link, Sequence consumer, Slot& producer) {
        if (producer.finished) {
            return link;
        }
        *link = {producer.dependants, consumer};
        producer.dependants = link;
        return link + 1;
    }

    RenameRule rule_;
    Window& window_;
    /// For each architectural register, the sequence number of its last writer plus one; 0 if the
    /// register has only been read.
    std::array<std::int64_t, no_register + 1> rename_table_{};
    ChunkStore<WakeupLink, most_producers> links_;
    Total taken_ = 0;
    Total freed_ = 0;
};

} // namespace strata
