/// A piece of work for a server, and the rules by which servers choose among such pieces.
#pragma once

#include <strata/kernel/simulation.hpp>

#include <optional>
#include <string>

namespace strata {

class Servers;

/// A model derives its customers from `Task`, and sets `demand` and `priority`.
struct Task {
    Time demand = 0;
    std::int32_t priority = 0;
    bool running = false;
    Time remaining = 0;
    /// While the task runs, this is the end of its present turn, or infinite if that is not known
    /// yet.
    Time ends = 0;
    std::uint64_t ticket = 0; ///< a sequence number, in order of joining the queue
    EventId turn;
    Servers* servers = nullptr;
};

/// Each file in `disciplines/` defines a `Discipline` under its own name.
struct Discipline {
    std::string name;
    std::vector<std::string> other_names;
    std::string description;
    /// The task of lowest rank is served first, and the earliest among equals. The function is null
    /// if all tasks rank the same.
    double (*rank)(const Task&) = nullptr;
    bool at_random = false;
    bool by_size = false;
    bool by_priority = false;
    bool preempts = false; ///< a newcomer of lower rank takes a server
    bool slices = false;   ///< a turn lasts at most a quantum
    bool shares = false;

    /// Whether a service, once begun, runs at full speed to its end.
    bool runs_to_end() const { return !preempts && !slices && !shares; }
    bool is_fifo() const { return rank == nullptr && !at_random && runs_to_end(); }
};

std::vector<Discipline> all_disciplines();

/// Finds a discipline by any of its names, in either case. Throws `Error`.
Discipline discipline_named(std::string_view name);

} // namespace strata
