/// A network with the plan of its run.
#pragma once

#include <strata/kernel/analysis/findings.hpp>
#include <strata/queueing/network/heavy_tails.hpp>
#include <strata/queueing/network/network.hpp>

namespace strata {

struct NetworkSimulator {
    /// Checks the network, and reads the keys of its run. With `by_hand` the run is by default a
    /// short one, taken whole. Throws `Error`.
    NetworkSimulator(NetworkSpec given, Parameters& parameters, bool by_hand = false);

    /// The observers watch the first replication.
    Findings run(const Control& control = {},
                 const std::vector<NetworkObserver*>& observers = {}) const;

    NetworkSpec spec;
    Traffic traffic;
    Plan plan;
    InfiniteMeans infinite;
    bool random = false; ///< if not, every replication would be the same
    std::vector<std::string> warnings;
};

} // namespace strata
