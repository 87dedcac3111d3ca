/// M/M/c with any capacity and population, from the balance equations.
#pragma once

#include <strata/kernel/parameters.hpp>

#include <functional>
#include <optional>

namespace strata {

using ExactValues = std::map<std::string, double>;

struct BirthDeath {
    /// With a finite population, this is the rate of each idle source.
    double arrival_rate = 0;
    double service_rate = 0;
    std::uint32_t servers = 1;
    std::uint32_t capacity = unlimited;
    std::uint32_t population = unlimited;
    /// These two properties of the discipline decide which results hold beyond the means.
    bool waits_only_if_all_busy = true;
    bool first_come_first_served = true;
    std::size_t listed_states = 0;
    std::optional<double> threshold;

    /// The result is empty if the queue is overloaded, or has more than 20 million states.
    ExactValues solve() const;
};

/// Adds `name.p50` and the like, for a time that exceeds t with probability `tail(t)`.
void add_quantiles(const std::string& name, const std::function<double(double)>& tail, double scale,
                   ExactValues& values);

/// Adds `in_system.probability.N` for the first `listed` states, and for the rest.
void add_states(std::size_t listed, const std::function<double(std::size_t)>& probability,
                ExactValues& values);

} // namespace strata
