#include <strata/system/os/allocator.hpp>

#include <algorithm>
#include <cassert>
#include <functional>
#include <utility>

namespace strata::os {
namespace {

template <class CanFinish>
Reduction reduce(const Allocation& state, CanFinish can_finish) {
    const std::size_t count = state.held.size();
    Reduction reduction{.work = state.available};
    std::vector<bool> finished(count);
    for (std::size_t process = 0, passed = 0; passed < count; process = (process + 1) % count) {
        if (finished[process] || !can_finish(process, reduction.work)) {
            ++passed;
            continue;
        }
        finished[process] = true;
        add(reduction.work, state.held[process]);
        reduction.order.push_back(process);
        passed = 0;
    }
    for (std::size_t process = 0; process < count; ++process) {
        if (!finished[process]) {
            reduction.stuck.push_back(process);
        }
    }
    return reduction;
}

} // namespace

void add(Units& total, const Units& units, std::int64_t times) {
    for (std::size_t i = 0; i < total.size(); ++i) {
        total[i] += times * units[i];
    }
}

bool fits(const Units& units, const Units& room) {
    return std::equal(units.begin(), units.end(), room.begin(), std::less_equal());
}

bool is_none(const Units& units) {
    return std::all_of(units.begin(), units.end(), [](std::int64_t count) { return count == 0; });
}

Allocation::Allocation(const Units& instances, std::size_t processes)
    : available(instances), held(processes, Units(instances.size())), maximum(held), wanted(held) {}

Units Allocation::need(std::size_t process) const {
    Units units = maximum[process];
    add(units, held[process], -1);
    return units;
}

Reduction check_safety(const Allocation& state) {
    return reduce(state, [&](std::size_t process, const Units& work) {
        for (std::size_t i = 0; i < work.size(); ++i) {
            if (state.maximum[process][i] - state.held[process][i] > work[i]) {
                return false;
            }
        }
        return true;
    });
}

Reduction detect_deadlock(const Allocation& state) {
    Reduction reduction = reduce(state, [&](std::size_t process, const Units& work) {
        return fits(state.wanted[process], work);
    });
    std::erase_if(reduction.stuck, [&](std::size_t each) { return is_none(state.held[each]); });
    return reduction;
}

/// A stuck process lacks some resource even when all others have finished. No process asks for more
/// than exists, so another stuck process holds some of that resource, and the walk must reach a
/// cycle.
std::vector<WaitEdge> find_cycle(const Allocation& state, const Reduction& reduction,
                                 std::size_t from) {
    std::vector<WaitEdge> walk;
    for (std::size_t process = from;;) {
        const auto seen = std::find_if(walk.begin(), walk.end(), [&](const WaitEdge& edge) {
            return edge.process == process;
        });
        if (seen != walk.end()) {
            walk.erase(walk.begin(), seen);
            break;
        }
        std::size_t resource = 0;
        while (state.wanted[process][resource] <= reduction.work[resource]) {
            ++resource;
        }
        walk.push_back({process, resource});
        const auto holder =
            std::find_if(reduction.stuck.begin(), reduction.stuck.end(), [&](std::size_t other) {
                return other != process && state.held[other][resource] > 0;
            });
        assert(holder != reduction.stuck.end());
        process = *holder;
    }
    const auto earlier = [](const WaitEdge& a, const WaitEdge& b) { return a.process < b.process; };
    std::rotate(walk.begin(), std::min_element(walk.begin(), walk.end(), earlier), walk.end());
    return walk;
}

Allocator::Allocator(DeadlockPolicy policy, Allocation start)
    : policy_(policy), state_(std::move(start)), instances_(state_.available) {
    for (const Units& units : state_.held) {
        add(instances_, units);
    }
}

Allocator::Verdict Allocator::request(std::size_t process, const Units& units) {
    const Units& held = state_.held[process];
    bool asked = false;
    bool out_of_order = false;
    bool over_maximum = false;
    for (std::size_t i = 0; i < units.size(); ++i) {
        if (held[i] + units[i] > instances_[i]) {
            return Verdict::impossible;
        }
        asked |= units[i] > 0;
        out_of_order |= asked && held[i] > 0;
        over_maximum |= held[i] + units[i] > state_.maximum[process][i];
    }
    if (policy_ == DeadlockPolicy::ordering && out_of_order) {
        return Verdict::out_of_order;
    }
    if (policy_ == DeadlockPolicy::banker && over_maximum) {
        return Verdict::over_maximum;
    }
    const Verdict verdict = asked ? try_grant(process, units) : Verdict::granted;
    if (verdict != Verdict::granted) {
        state_.wanted[process] = units;
        waiting_.push_back(process);
    }
    return verdict;
}

Allocator::Verdict Allocator::try_grant(std::size_t process, const Units& units) {
    if (!fits(units, state_.available)) {
        return Verdict::unavailable;
    }
    add(state_.available, units, -1);
    add(state_.held[process], units);
    if (policy_ == DeadlockPolicy::banker && !check_safety(state_).stuck.empty()) {
        release(process, units);
        return Verdict::unsafe;
    }
    return Verdict::granted;
}

void Allocator::release(std::size_t process, const Units& units) {
    add(state_.available, units);
    add(state_.held[process], units, -1);
}

void Allocator::finish(std::size_t process) {
    add(state_.available, state_.held[process]);
    for (auto* matrix : {&state_.held, &state_.maximum, &state_.wanted}) {
        std::fill((*matrix)[process].begin(), (*matrix)[process].end(), 0);
    }
    std::erase(waiting_, process);
}

std::optional<Allocator::Grant> Allocator::grant_next() {
    for (const std::size_t process : waiting_) {
        Units& wanted = state_.wanted[process];
        if (try_grant(process, wanted) == Verdict::granted) {
            std::erase(waiting_, process);
            return Grant{process, std::exchange(wanted, Units(wanted.size()))};
        }
    }
    return std::nullopt;
}

} // namespace strata::os
