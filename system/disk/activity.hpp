/// Where the time of a request went, and totals of what drives have done.
#pragma once

#include <strata/kernel/simulation.hpp>
#include <strata/kernel/statistics.hpp>

namespace strata::disk {

/// The parts are disjoint, and sum to the response time.
struct Breakdown {
    Time queue = 0;
    Time overhead = 0;
    Time write_back = 0; ///< waiting for earlier writes to reach the platter
    Time seek = 0;       ///< with head switches and settling
    Time rotation = 0;
    Time transfer = 0;

    Time service() const { return overhead + write_back + seek + rotation + transfer; }

    Breakdown& operator+=(const Breakdown& other) {
        queue += other.queue;
        overhead += other.overhead;
        write_back += other.write_back;
        seek += other.seek;
        rotation += other.rotation;
        transfer += other.transfer;
        return *this;
    }
};

/// Totals that any number of drives may share. An operation is what one drive is asked to do, so a
/// request to an array makes several operations.
struct Activity {
    /// The times of the request whose `done` is being called. In an array they follow the slowest
    /// operations.
    Breakdown last;
    Counter begun = 0;
    /// This counter and those below count only completed operations.
    Counter operations = 0;
    Counter reads = 0;
    Counter read_hits = 0;
    Counter cylinders = 0; ///< cylinders that the arm crossed
    Time work = 0;         ///< busy time; for an SSD, a mean over its channels
};

} // namespace strata::disk
