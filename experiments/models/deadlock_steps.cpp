#include <strata/experiments/models/deadlock_steps.hpp>

#include <fmt/core.h>

namespace strata::os {

std::string unit_counts(const Units& units) {
    return join_shown(units, " ", [](std::int64_t count) { return std::to_string(count); });
}

std::string resource_names(const DeadlockSpec& spec, const Units& units) {
    std::string text;
    for (std::size_t i = 0; i < units.size(); ++i) {
        if (units[i] > 0) {
            text +=
                fmt::format("{}{}{}", text.empty() ? "" : ", ",
                            units[i] > 1 ? fmt::format("{} ", units[i]) : "", spec.resources[i]);
        }
    }
    return text.empty() ? "nothing" : text;
}

std::string process_names(const DeadlockSpec& spec, const std::vector<std::size_t>& processes) {
    return join_shown(processes, ", ", [&](std::size_t each) { return spec.processes[each]; });
}

std::string cycle_text(const DeadlockSpec& spec, const std::vector<WaitEdge>& cycle) {
    const auto edge = [&](const WaitEdge& each) {
        return fmt::format("{} -> {} -> ", spec.processes[each.process],
                           spec.resources[each.resource]);
    };
    return join_shown(cycle, "", edge) + spec.processes[cycle[0].process];
}

const char* action_word(const Step& step) {
    return std::array{"request", "release", "finish"}[static_cast<std::size_t>(step.action)];
}

std::pair<std::string, std::string> outcome_of(const DeadlockSpec& spec,
                                               const Replay::Entry& entry) {
    const std::string who = process_names(spec, entry.processes);
    const std::string sequence = who.empty() ? "" : "safe sequence " + who;
    using Answer = Allocator::Verdict;
    using Outcome = Replay::Entry::Outcome;
    switch (entry.outcome) {
    case Outcome::granted_later:
        return {"resumed", "now granted" + (who.empty() ? "" : "; " + sequence)};
    case Outcome::released:
        return {"released", entry.moved == spec.steps[entry.step].units
                                ? ""
                                : resource_names(spec, entry.moved) + ", as it holds no more"};
    case Outcome::finished:
        return {"finished", "releases " + resource_names(spec, entry.moved)};
    case Outcome::aborted:
        return {"aborted", "releases " + resource_names(spec, entry.moved)};
    case Outcome::judged:
        break;
    }
    switch (entry.verdict) {
    case Answer::granted:
        return {"granted", sequence};
    case Answer::unavailable:
        return !entry.cycle.empty()
                   ? std::pair{"deadlock", cycle_text(spec, entry.cycle)}
                   : std::pair{"waits",
                               std::string(who.empty() ? "not available" : "behind the deadlock")};
    case Answer::unsafe:
        return {"waits", "unsafe, as " + who + " might never finish"};
    case Answer::out_of_order:
        return {"refused", "out of order, as it holds this or a later resource"};
    case Answer::over_maximum:
        return {"refused", "more than its maximum"};
    case Answer::impossible:
        break;
    }
    return {"refused", "it would hold more than exists"};
}

std::vector<ResultTable> replay_tables(const DeadlockSpec& spec, const Replay& replay) {
    ResultTable steps{"steps",
                      {"step", "process", "action", "resources", "outcome", "detail", "available"}};
    ResultTable cycles{"cycles", {"step", "process", "waits_for"}};
    for (const Replay::Entry& entry : replay.entries) {
        const Step& step = spec.steps[entry.step];
        const std::uint64_t number = entry.step + 1;
        const auto [word, detail] = outcome_of(spec, entry);
        steps.cells.insert(steps.cells.end(),
                           {number, spec.processes[step.process], std::string(action_word(step)),
                            unit_counts(step.units), word, detail, unit_counts(entry.available)});
        for (const WaitEdge& edge : entry.cycle) {
            cycles.cells.insert(cycles.cells.end(), {number, spec.processes[edge.process],
                                                     spec.resources[edge.resource]});
        }
    }
    std::vector<ResultTable> tables{steps, cycles};
    if (spec.policy == DeadlockPolicy::banker && replay.safe_start) {
        ResultTable& sequence = tables.emplace_back(ResultTable{"safe_sequence"});
        for (const std::size_t process : check_safety(spec.start).order) {
            sequence.cells.emplace_back(spec.processes[process]);
        }
    }
    return tables;
}

} // namespace strata::os
