/// What follows from a network's routes alone: who goes where, how often, and with what load.
#pragma once

#include <strata/queueing/network/spec.hpp>

namespace strata {

struct Traffic {
    struct Flow {
        std::vector<bool> reaches;
        /// The visit ratios: mean visits to each station for one arrival. They are empty if the
        /// traffic equations have no solution.
        std::vector<double> visits;
    };

    std::vector<Flow> classes;
    /// The load that the open classes offer each station, as a share of its servers. It is empty
    /// where losses, joins, shortest-queue routing or an overload upstream leave the flow unknown.
    std::vector<std::optional<double>> loads;
    std::vector<bool> overloaded;
    double open_in_service = 0; ///< the mean number of open jobs in service
    bool forks = false;
};

/// Solves the traffic equations, and marks in `spec` the classes that circulate. Throws `Error` for
/// a network that cannot run, with the place of the key in `parameters`.
Traffic analyse_traffic(NetworkSpec& spec, const Parameters& parameters);

} // namespace strata
