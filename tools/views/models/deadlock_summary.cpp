#include <strata/experiments/models/deadlock_steps.hpp>
#include <strata/tools/views/models/deadlock_summary.hpp>
#include <strata/tools/views/models/estimates.hpp>

#include <fmt/core.h>

#include <numeric>

namespace strata {
namespace {

using os::DeadlockPolicy;
using os::DeadlockSpec;
using os::join_shown;
using os::unit_counts;
using os::Units;
using Entry = os::Replay::Entry;

std::string counted(double count, const std::string& noun) {
    return fmt::format("{:.0f} {}{}", count, noun, count == 1 ? "" : "s");
}

std::vector<Row> model_rows(const DeadlockSpec& spec) {
    const std::string order = join_shown(spec.resources, " < ", std::identity());
    const std::array<std::string, 3> policies{
        spec.aborts ? "detection; a request that closes a deadlock aborts its process"
                    : "detection",
        "prevention by ordering: " + order,
        spec.has_maxima || spec.random
            ? "the banker's algorithm"
            : "the banker's algorithm; each maximum is the most that the steps would hold"};
    std::vector<std::size_t> all(spec.resources.size());
    std::iota(all.begin(), all.end(), 0);
    return {{"Policy", policies[static_cast<std::size_t>(spec.policy)]},
            {"Resources", join_shown(all, ", ", [&](std::size_t i) {
                 return fmt::format("{} = {}", spec.resources[i], spec.instances[i]);
             })}};
}

std::string deadlock_headline(const DeadlockSpec& spec, const Entry& first, const Result& result) {
    const auto edge = [&](const os::WaitEdge& each) {
        const std::size_t next = (&each - first.cycle.data() + 1) % first.cycle.size();
        return fmt::format("  {} waits for {}, held by {}\n", spec.processes[each.process],
                           spec.resources[each.resource],
                           spec.processes[first.cycle[next].process]);
    };
    return fmt::format("Deadlock at step {} among {}: {}\n{}{}", first.step + 1,
                       process_names(spec, first.processes), cycle_text(spec, first.cycle),
                       join_shown(first.cycle, "", edge),
                       result.number("deadlocks") > 1
                           ? "It is the first of " + result.count("deadlocks") + ".\n"
                           : "");
}

std::string headline(const DeadlockSpec& spec, const os::Replay& replay, const Result& result) {
    std::string text;
    if (spec.policy == DeadlockPolicy::banker && (spec.has_state || !replay.safe_start)) {
        const os::Reduction safety = os::check_safety(spec.start);
        const char* const state = spec.steps.empty() ? "The state" : "The first state";
        text = replay.safe_start ? fmt::format("{} is safe, with the sequence {}\n", state,
                                               process_names(spec, safety.order))
                                 : fmt::format("{} is unsafe: {} might never finish\n", state,
                                               process_names(spec, safety.stuck));
    }
    const auto first = std::find_if(replay.entries.begin(), replay.entries.end(),
                                    [](const Entry& entry) { return !entry.cycle.empty(); });
    if (first != replay.entries.end()) {
        return text + deadlock_headline(spec, *first, result);
    }
    if (spec.steps.empty()) {
        return text.empty() ? "No deadlock: no process waits\n" : text;
    }
    text += fmt::format("No deadlock: {} of {} granted", result.count("grants"),
                        counted(result.number("requests"), "request"));
    for (const auto& [name, words] :
         {std::pair{"refusals", "refused"}, {"waiting", "still waiting"}}) {
        text += result.number(name) > 0 ? fmt::format(", {} {}", result.count(name), words) : "";
    }
    return text + (result.number("unsafe_waits") > 0
                       ? "; the banker held back " + result.count("unsafe_waits") + " as unsafe\n"
                       : "\n");
}

std::string step_rows(const DeadlockSpec& spec, const os::Replay& replay) {
    constexpr std::size_t most_shown = 100;
    std::vector<Row> rows{{"Step", "process", "action", "available", "outcome"},
                          {"", "", "(at first)", unit_counts(spec.start.available)}};
    for (std::size_t i = 0; i < std::min(most_shown, replay.entries.size()); ++i) {
        const Entry& entry = replay.entries[i];
        const os::Step& step = spec.steps[entry.step];
        const auto [word, detail] = outcome_of(spec, entry);
        rows.push_back({std::to_string(entry.step + 1), spec.processes[step.process],
                        action_word(step) +
                            (os::is_none(step.units) ? "" : " " + resource_names(spec, step.units)),
                        unit_counts(entry.available),
                        detail.empty() ? word : fmt::format("{}: {}", word, detail)});
    }
    return aligned(rows, "rllll") +
           (replay.entries.size() > most_shown ? "The steps go on in --csv and --json.\n" : "");
}

/// Each process in the order in which it can finish, and then those that cannot.
std::string worked_rows(const DeadlockSpec& spec, const os::Allocation& state, bool safety,
                        const std::vector<bool>& ended) {
    std::vector<std::size_t> order =
        (safety ? os::check_safety(state) : os::detect_deadlock(state)).order;
    const std::size_t able = order.size();
    for (std::size_t process = 0; process < spec.processes.size(); ++process) {
        if (std::count(order.begin(), order.end(), process) == 0) {
            order.push_back(process);
        }
    }
    std::vector<Row> rows{{"Process", "allocation", safety ? "need" : "request", "available",
                           "once it has finished"}};
    Units work = state.available;
    for (std::size_t i = 0; i < order.size(); ++i) {
        const std::size_t process = order[i];
        if (ended[process]) {
            continue;
        }
        rows.push_back({spec.processes[process], unit_counts(state.held[process]),
                        unit_counts(safety ? state.need(process) : state.wanted[process]),
                        unit_counts(work)});
        os::add(work, state.held[process], i < able ? 1 : 0);
        rows.back().push_back(i < able ? unit_counts(work)
                              : safety ? "might never finish"
                                       : "cannot finish");
    }
    return aligned(rows, "lllll");
}

std::string replay_summary(const DeadlockSpec& spec, const os::Replay& replay,
                           const Result& result) {
    std::vector<Row> rows = model_rows(spec);
    if (replay.steps_left > 0) {
        rows.push_back({"Not taken", counted(result.number("steps_left"), "step") +
                                         (result.partial ? "; interrupted, so partial"
                                                         : " of processes that could not go on")});
    }
    std::string text = headline(spec, replay, result) + "\n" + aligned(rows, "ll");
    if (spec.policy == DeadlockPolicy::banker && spec.has_state) {
        text += "\nThe safety algorithm on the first state:\n" +
                worked_rows(spec, spec.start, true, std::vector<bool>(spec.processes.size()));
    }
    text += spec.steps.empty() ? "" : "\n" + step_rows(spec, replay);
    if (spec.policy != DeadlockPolicy::banker && result.number("waiting") > 0) {
        text += "\nThe detection algorithm on the last state:\n" +
                worked_rows(spec, replay.end, false, replay.ended);
    }
    return text;
}

std::string contention_summary(const DeadlockSpec& spec, const Findings& findings,
                               const Result& result) {
    const os::RandomRequests& random = *spec.random;
    std::string text = fmt::format(
        "{}; mean turnaround {}\n",
        result.number("losses") == 0 ? "No deadlock"
                                     : format_real(100 * result.number("deadlock_probability"), 3) +
                                           "% of the jobs were aborted to end a deadlock",
        with_interval(result, "turnaround.mean"));
    if (!findings.overload.empty()) {
        text =
            "T" + findings.overload.substr(1) + ".\nThe figures below describe this run alone.\n";
    } else if (result.number("completions") == 0) {
        text = "No job finished.\n";
    }
    std::vector<Row> rows = model_rows(spec);
    rows.push_back(
        {"Jobs", fmt::format("one every {} on average, with {} requests; at most {} active",
                             format_real(random.load.gaps.mean, 4),
                             format_real(random.requests.mean, 4), random.processes)});
    describe_run(random.load.plan, findings, "jobs", rows);
    std::vector<std::string> shown{"deadlock_probability", "wait.mean",      "turnaround.mean",
                                   "turnaround.p95",       "in_system.mean", "throughput"};
    for (const std::string& resource : spec.resources) {
        shown.push_back(fmt::format("resource.{}.utilization", resource));
    }
    return text + "\n" + aligned(rows, "ll") + "\n" +
           estimate_table(result, shown, random.load.plan.confidence);
}

} // namespace

std::string summarize_deadlock(const models::DeadlockDetails& model, const Result& result) {
    return model.replay ? replay_summary(model.spec, *model.replay, result)
                        : contention_summary(model.spec, model.findings, result);
}

} // namespace strata
