/// A deadlock model's replayed steps in words, and as tables.
#pragma once

#include <strata/experiments/results/result.hpp>
#include <strata/system/os/replay.hpp>

namespace strata::os {

template <class Items, class Show>
std::string join_shown(const Items& items, std::string_view between, Show show) {
    std::string text;
    for (const auto& item : items) {
        text.append(text.empty() ? "" : between).append(show(item));
    }
    return text;
}

/// "1 0 2": the units of each resource.
std::string unit_counts(const Units& units);

/// "A, 2 C"
std::string resource_names(const DeadlockSpec& spec, const Units& units);

std::string process_names(const DeadlockSpec& spec, const std::vector<std::size_t>& processes);

/// "P1 -> A -> P2 -> B -> P1"
std::string cycle_text(const DeadlockSpec& spec, const std::vector<WaitEdge>& cycle);

const char* action_word(const Step& step);

/// One word for what came of a step, and the words that explain it.
std::pair<std::string, std::string> outcome_of(const DeadlockSpec& spec,
                                               const Replay::Entry& entry);

/// `steps`, `cycles`, and under the banker `safe_sequence`, that of the first state.
std::vector<ResultTable> replay_tables(const DeadlockSpec& spec, const Replay& replay);

} // namespace strata::os
