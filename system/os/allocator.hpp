/// Grants resources to processes under a rule against deadlock, and analyses who can finish.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace strata::os {

/// A count for each resource.
using Units = std::vector<std::int64_t>;

void add(Units& total, const Units& units, std::int64_t times = 1);
bool fits(const Units& units, const Units& room);
bool is_none(const Units& units);

enum class DeadlockPolicy { detection, ordering, banker };

struct Allocation {
    Allocation() = default;
    Allocation(const Units& instances, std::size_t processes);

    /// What a process may still ask for: its maximum less its allocation.
    Units need(std::size_t process) const;

    Units available;
    std::vector<Units> held;
    std::vector<Units> maximum; ///< the claims, which only the banker uses
    std::vector<Units> wanted;  ///< the request of each waiting process
};

/// The processes that can finish one after another, each giving back what it holds. The search
/// cycles through the processes, going on from the last one found.
struct Reduction {
    std::vector<std::size_t> order;
    std::vector<std::size_t> stuck;
    Units work; ///< what is free once those in `order` have finished
};

/// The safety algorithm: each process may ask for all its need. The state is safe if no process is
/// stuck.
Reduction check_safety(const Allocation& state);

/// The detection algorithm: each process asks only for what it wants now. The stuck processes are
/// deadlocked. A process that holds nothing is no part of a deadlock, and so may be in neither
/// list.
Reduction detect_deadlock(const Allocation& state);

/// An edge of the wait-for graph: the process waits for the resource, which the next process in the
/// cycle holds.
struct WaitEdge {
    std::size_t process;
    std::size_t resource;
};

/// Finds a cycle that the deadlocked process `from` is in or waits behind. The cycle starts at its
/// lowest-numbered process.
std::vector<WaitEdge> find_cycle(const Allocation& state, const Reduction& reduction,
                                 std::size_t from);

class Allocator {
public:
    /// After `unavailable` and `unsafe` the process waits. The last three verdicts are refusals.
    enum class Verdict { granted, unavailable, unsafe, out_of_order, over_maximum, impossible };

    Allocator(DeadlockPolicy policy, Allocation start);

    const Allocation& state() const { return state_; }
    bool waits(std::size_t process) const { return !is_none(state_.wanted[process]); }

    void claim(std::size_t process, const Units& maximum) { state_.maximum[process] = maximum; }

    /// Grants all of a request or none of it. The process must not be waiting.
    Verdict request(std::size_t process, const Units& units);
    /// The process must hold `units`. After `release` or `finish`, call `grant_next` until it
    /// returns nothing.
    void release(std::size_t process, const Units& units);
    /// The process gives up what it holds, what it wants and its claim.
    void finish(std::size_t process);

    struct Grant {
        std::size_t process;
        Units units;
    };
    /// Grants the request that has waited longest, among those that can now be granted.
    std::optional<Grant> grant_next();

private:
    Verdict try_grant(std::size_t process, const Units& units);

    DeadlockPolicy policy_;
    Allocation state_;
    Units instances_;
    std::vector<std::size_t> waiting_;
};

} // namespace strata::os
