/// The steady state of a network, wherever theory has it.
#pragma once

#include <strata/queueing/network/traffic.hpp>

namespace strata {

struct Solution {
    std::string method;                   ///< empty if theory has no solution
    std::map<std::string, double> values; ///< named as the simulation names them
};

/// The solution is empty for an overloaded network.
Solution solve(const NetworkSpec& spec, const Traffic& traffic);

/// Solves a network with one station and no feedback. The names of the values have no prefix.
Solution solve_station(const NetworkSpec& spec);

} // namespace strata
