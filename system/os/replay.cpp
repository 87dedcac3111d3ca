#include <strata/system/os/replay.hpp>

#include <deque>

namespace strata::os {
namespace {

using Verdict = Allocator::Verdict;
using Entry = Replay::Entry;
using Outcome = Entry::Outcome;

class StepExecutor {
public:
    StepExecutor(const DeadlockSpec& spec, Replay& replay)
        : spec_(spec), replay_(replay), allocator_(spec.policy, spec.start),
          pending_(spec.processes.size()), latest_(spec.processes.size()),
          in_cycle_(spec.processes.size()) {
        for (std::size_t step = 0; step < spec.steps.size(); ++step) {
            pending_[spec.steps[step].process].push_back(step);
        }
    }

    const Allocation& state() const { return allocator_.state(); }

    /// Takes the earliest step of any process that can go on. Returns false if there is none.
    bool take_step() {
        std::size_t next = spec_.steps.size();
        for (std::size_t process = 0; process < pending_.size(); ++process) {
            if (!pending_[process].empty() && !allocator_.waits(process) &&
                !replay_.ended[process]) {
                next = std::min(next, pending_[process].front());
            }
        }
        if (next == spec_.steps.size()) {
            return false;
        }
        const Step& step = spec_.steps[next];
        pending_[step.process].pop_front();
        latest_[step.process] = next;
        --replay_.steps_left;
        if (step.action == Step::Action::request) {
            request(step);
        } else if (step.action == Step::Action::release) {
            release(step);
        } else {
            finish(step.process, Outcome::finished);
        }
        return true;
    }

private:
    Entry& record(std::size_t process, Outcome outcome, Units moved = {}) {
        return replay_.entries.emplace_back(Entry{.step = latest_[process],
                                                  .outcome = outcome,
                                                  .moved = std::move(moved),
                                                  .available = state().available});
    }

    void show_safety(Entry& entry) const {
        if (spec_.policy == DeadlockPolicy::banker) {
            entry.processes = check_safety(state()).order;
            std::erase_if(entry.processes, [&](std::size_t each) { return replay_.ended[each]; });
        }
    }

    void request(const Step& step) {
        const Verdict verdict = allocator_.request(step.process, step.units);
        Entry& entry = record(step.process, Outcome::judged);
        entry.verdict = verdict;
        if (verdict == Verdict::granted) {
            show_safety(entry);
        } else if (verdict == Verdict::unsafe) {
            Allocation pretended = state();
            add(pretended.available, step.units, -1);
            add(pretended.held[step.process], step.units);
            entry.processes = check_safety(pretended).stuck;
        } else if (verdict == Verdict::unavailable) {
            look_for_deadlock(step.process, entry);
        }
    }

    /// Only a new wait can close a deadlock, and so aborting that process always ends it.
    void look_for_deadlock(std::size_t process, Entry& entry) {
        const Reduction reduction = detect_deadlock(state());
        if (std::count(reduction.stuck.begin(), reduction.stuck.end(), process) == 0) {
            return;
        }
        entry.processes = reduction.stuck;
        const std::vector<WaitEdge> cycle = find_cycle(state(), reduction, process);
        for (const WaitEdge& edge : cycle) {
            if (!in_cycle_[edge.process]) {
                entry.cycle = cycle;
            }
            in_cycle_[edge.process] = !spec_.aborts;
        }
        if (spec_.aborts) {
            finish(process, Outcome::aborted);
        }
    }

    /// A process gives back only what it holds, since an earlier request may have been refused.
    void release(const Step& step) {
        Units units = step.units;
        for (std::size_t i = 0; i < units.size(); ++i) {
            units[i] = std::min(units[i], state().held[step.process][i]);
        }
        allocator_.release(step.process, units);
        record(step.process, Outcome::released, units);
        grant_waiting();
    }

    void finish(std::size_t process, Outcome outcome) {
        const Units held = state().held[process];
        allocator_.finish(process);
        replay_.ended[process] = true;
        record(process, outcome, held);
        grant_waiting();
    }

    void grant_waiting() {
        while (const auto grant = allocator_.grant_next()) {
            show_safety(record(grant->process, Outcome::granted_later));
        }
    }

    const DeadlockSpec& spec_;
    Replay& replay_;
    Allocator allocator_;
    std::vector<std::deque<std::size_t>> pending_;
    std::vector<std::size_t> latest_; // each process's last step
    std::vector<bool> in_cycle_;      // whether each process is in a reported deadlock
};

} // namespace

Replay::Replay(const DeadlockSpec& spec, const Control& control)
    : ended(spec.processes.size()), steps_left(spec.steps.size()),
      safe_start(check_safety(spec.start).stuck.empty()) {
    StepExecutor executor(spec, *this);
    while (!control.interrupted() && executor.take_step()) {
    }
    end = executor.state();
}

std::vector<Statistic> Replay::statistics() const {
    Counter requests = 0;
    Counter grants = 0;
    Counter waits = 0;
    Counter unsafe = 0;
    Counter deadlocks = 0;
    Counter aborts = 0;
    Counter refusals = 0;
    for (const Entry& entry : entries) {
        const bool judged = entry.outcome == Outcome::judged;
        const bool waited =
            entry.verdict == Verdict::unavailable || entry.verdict == Verdict::unsafe;
        requests += judged ? 1 : 0;
        grants +=
            (judged && entry.verdict == Verdict::granted) || entry.outcome == Outcome::granted_later
                ? 1
                : 0;
        waits += waited ? 1 : 0;
        refusals += !waited && entry.verdict != Verdict::granted ? 1 : 0;
        unsafe += entry.verdict == Verdict::unsafe ? 1 : 0;
        deadlocks += entry.cycle.empty() ? 0 : 1;
        aborts += entry.outcome == Outcome::aborted ? 1 : 0;
    }
    const auto waiting = static_cast<Counter>(std::count_if(
        end.wanted.begin(), end.wanted.end(), [](const Units& units) { return !is_none(units); }));
    return {
        {"deadlocks", "deadlocks", "the number of deadlocks found", deadlocks},
        {"deadlocked", "processes", "the processes that are deadlocked at the end",
         Counter{detect_deadlock(end).stuck.size()}},
        {"safe", "flag", "1 if the first state is safe, by the maxima", Counter{safe_start}},
        {"requests", "requests", "the number of requests made", requests},
        {"grants", "requests", "the requests granted, at once or later", grants},
        {"refusals", "requests", "the requests refused for breaking a rule", refusals},
        {"aborts", "requests", "the requests whose process was aborted", aborts},
        {"waiting", "requests", "the requests still waiting at the end", waiting},
        {"waits", "requests", "the requests that had to wait", waits},
        {"unsafe_waits", "requests",
         "the requests that waited only because a grant would be unsafe", unsafe},
        {"steps_left", "steps", "the steps that their process never reached", Counter{steps_left}}};
}

} // namespace strata::os
