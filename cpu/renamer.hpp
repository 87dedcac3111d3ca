/// Renaming: who produces each operand, and how many physical registers are taken and freed.
#pragma once

#include <strata/cpu/window.hpp>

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
        : rule_(config, roles), window_(window), links_(window.slots.capacity() * most_producers) {}

    void rename(const Instruction& instruction, Sequence sequence, Slot& slot) {
        for (const Register source : instruction.sources) {
            if (source == no_register) {
                break;
            }
            if (const Sequence end = after_writer_[source]; end > never_written) [[likely]] {
                depend(sequence, slot, end - never_written - 1);
            } else if (end == never_named && rule_.reads(source)) {
                after_writer_[source] = never_written;
                ++taken_;
            }
        }
        for (const Register destination : instruction.destinations) {
            if (destination == no_register) {
                break;
            }
            if (rule_.writes(instruction, destination)) {
                ++taken_;
                freed_ += after_writer_[destination] == never_named ? 0 : 1;
                after_writer_[destination] = sequence + never_written + 1;
            }
        }
        slot.totals.registers_taken = taken_;
        slot.totals.registers_freed = freed_;
    }

    /// Makes `consumer` wait for `producer`, unless that has finished.
    void depend(Sequence consumer, Slot& slot, Sequence producer) {
        if (producer >= window_.unfinished && !window_.finished.test(producer)) {
            std::uint32_t& first = window_.slots[producer].dependants;
            links_[next_link_] = {static_cast<std::uint32_t>(consumer), first};
            first = next_link_;
            next_link_ = (next_link_ + 1) & (no_link >> 1);
            ++slot.producers;
        }
    }

    /// Tells those that wait for `producer` that it has finished.
    void wake_dependants(const Slot& producer) {
        const auto dispatched = static_cast<Total>(window_.dispatched);
        for (std::uint32_t link = producer.dependants; link != no_link;) {
            const auto [consumer, next] = links_[link];
            Slot& slot = window_.slots[consumer];
            window_.ready.set_if(consumer, --slot.producers == 0);
            slot.cause = exceeds(dispatched, consumer) ? Cause::dependences : slot.cause;
            link = next;
        }
    }

private:
    static constexpr std::size_t most_producers =
        Instruction{}.sources.size() + Instruction::most_loads;
    static constexpr Sequence never_named = 0;
    static constexpr Sequence never_written = 1;

    struct Link {
        std::uint32_t consumer;
        std::uint32_t next;
    };

    RenameRule rule_;
    Window& window_;
    /// One of the two marks above, or else the last writer's sequence, counted on from them.
    std::array<Sequence, no_register + 1> after_writer_{};
    Ring<Link> links_;
    std::uint32_t next_link_ = 0;
    Total taken_ = 0;
    Total freed_ = 0;
};

} // namespace strata
