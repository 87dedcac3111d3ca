/// Renaming: who produces each operand, and how many physical registers are taken and freed.
#pragma once

#include <strata/cpu/fast/chunk_store.hpp>

namespace strata {

/// Which destinations get a physical register. Writes to the others create no dependence.
class RenameRule {
public:
    RenameRule(const CoreConfig& config, RegisterRoles roles)
        : pointer_(config.rename_instruction_pointer ? no_register : roles.instruction_pointer),
          stack_(config.fold_stack_pointer ? roles.stack_pointer : no_register) {}

    bool reads(Register source) const { return source != pointer_; }
    bool writes(const Instruction& instruction, Register destination) const {
        return destination != pointer_ && (destination != stack_ || !instruction.steps_stack);
    }

private:
    Register pointer_;
    Register stack_;
};

/// A register takes a physical one from the free list when it is first named and at each write,
/// and gives up the one before when that write graduates. Which one it gets has no bearing on
/// timing, so only the counts are kept here; `StageLog` works out the names when someone looks.
class Renamer {
public:
    Renamer(const CoreConfig& config, RegisterRoles roles, Window& window)
        : rule_(config, roles), window_(window), links_(window) {
        after_writer_.fill(never_named);
        if (roles.instruction_pointer != no_register && !rule_.reads(roles.instruction_pointer)) {
            after_writer_[roles.instruction_pointer] = 0;
        }
    }

    /// Links a chunk to its producers, and marks those that have none as ready.
    [[gnu::noinline]] void prepare(std::span<const Instruction> instructions, Slot* slot) {
        constexpr unsigned top = BitRing::word_bits - 1;
        Link* link = links_.cursor(window_.prepared);
        const auto slots = window_.slots.view();
        const RenameRule rule = rule_;
        const auto unfinished = static_cast<std::int64_t>(window_.unfinished);
        Sequence sequence = window_.prepared;
        std::uint64_t waiting = 0; // a bit for each, the latest at the top
        Total taken = taken_;
        Total freed = freed_;
        for (const Instruction& instruction : instructions) {
            const Link* const first_link = link;
            for (const Register source : instruction.sources) {
                if (source == no_register) {
                    break;
                }
                if (const std::int64_t end = after_writer_[source]; end > unfinished) {
                    link = attach(link, sequence, slots[end - 1]);
                } else if (end == never_named) [[unlikely]] {
                    after_writer_[source] = 0;
                    ++taken;
                }
            }
            for (const Register destination : instruction.destinations) {
                if (destination == no_register) {
                    break;
                }
                if (rule.writes(instruction, destination)) {
                    ++taken;
                    freed += after_writer_[destination] == never_named ? 0 : 1;
                    after_writer_[destination] = static_cast<std::int64_t>(sequence + 1);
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

    /// Makes `consumer`, of the chunk just prepared, wait for `producer` too.
    void depend(Sequence consumer, Sequence producer) {
        Link* link = links_.cursor();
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

    /// Uses `link` unless the producer has finished, and returns the next one that is free.
    static Link* attach(Link* link, Sequence consumer, Slot& producer) {
        if (producer.finished) {
            return link;
        }
        *link = {producer.dependants, consumer};
        producer.dependants = link;
        return link + 1;
    }

    RenameRule rule_;
    Window& window_;
    /// For each register, the sequence after that of its last writer; 0 if it has only been read.
    std::array<std::int64_t, no_register + 1> after_writer_{};
    ChunkStore<Link, most_producers> links_;
    Total taken_ = 0;
    Total freed_ = 0;
};

} // namespace strata
