/// Keeps the ready instructions that cannot issue out of the issue stage's way.
#pragma once

#include <strata/cpu/fast/window.hpp>

#include <queue>

namespace strata {

/// In a huge window, thousands of ready instructions may wait for one busy unit or a full cache
/// queue, and trying them all in every cycle would take most of the host's time. Instructions of
/// one class that all load, or all do not, are refused for the same reasons. So only the oldest few
/// of such a group can issue in a cycle, and only they have to stay in `Window::ready`.
class ParkedInstructions {
public:
    /// Smaller windows are searched more quickly than they would be sorted.
    static constexpr std::uint32_t least_rob = 2048;

    /// The issue stage has tried `slot` in this cycle, and refused it.
    void refuse(const Window& window, const Slot& slot) {
        refused_.push_back(window.sequence_of(slot));
    }

    /// Parks what was refused, and makes the `issue_width` oldest of each group ready again.
    [[gnu::noinline]] void end_cycle(Window& window, std::uint32_t issue_width) {
        for (const Sequence sequence : refused_) {
            const Slot& slot = window.slots[sequence];
            window.ready.clear(sequence);
            groups_[2 * static_cast<std::size_t>(slot.kind) + (slot.loads > 0 ? 1 : 0)].push(
                sequence);
        }
        refused_.clear();
        for (Group& group : groups_) {
            for (std::uint32_t i = 0; i < issue_width && !group.empty(); ++i, group.pop()) {
                window.ready.set(group.top());
            }
        }
    }

private:
    using Group = std::priority_queue<Sequence, std::vector<Sequence>, std::greater<>>;

    std::vector<Sequence> refused_;
    std::array<Group, 2 * instruction_classes> groups_;
};

} // namespace strata
