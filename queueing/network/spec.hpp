/// A queueing network as it was described. A single queue is a network of one station.
#pragma once

#include <strata/kernel/variates/distribution.hpp>
#include <strata/queueing/discipline.hpp>

namespace strata {

/// The target of a route that leaves the network.
inline constexpr std::uint32_t outside = ~std::uint32_t{0};

struct Route {
    enum class Rule { random, in_turn, shortest, fork };

    bool leaves() const { return targets.size() == 1 && targets[0] == outside; }

    Rule rule = Rule::random;
    std::vector<std::uint32_t> targets{outside};
    std::vector<double> chances{1}; ///< all equal, unless the rule is `random`
};

struct StationSpec {
    std::string name;
    /// A join serves nobody, and waits for all the branches of a fork.
    bool joins = false;
    std::uint32_t servers = 1;
    std::uint32_t capacity = unlimited; ///< those in service included
    /// When it is full, a blocking station blocks the servers that send to it.
    bool blocks = false;
    Discipline discipline;
    Time quantum = 0;
    std::optional<Distribution> balk; ///< the number waiting at which an arrival turns away
    std::optional<Distribution> patience;
    std::optional<Distribution> service;
    Route route;

    /// Whether the station admits and serves every arrival.
    bool lossless() const { return capacity == unlimited && !balk && !patience; }
};

struct ClassSpec {
    /// A class's own service time or route at a station, which replaces the station's.
    struct StationOverride {
        std::optional<Distribution> service;
        std::optional<Route> route;
    };

    bool closed() const { return population > 0; }

    std::string name;
    /// The time between arrivals, or in a closed class the think time.
    Distribution gaps;
    std::uint32_t population = 0;
    std::optional<Time> first;
    std::uint64_t count = 0; ///< the total number of arrivals; 0 for no limit
    std::int32_t priority = 0;
    Route entry;
    std::map<std::uint32_t, StationOverride> at;
    /// Whether the class is closed and has no exit. A job then completes on coming back to its
    /// first station.
    bool circulates = false;
};

struct NetworkSpec {
    static constexpr std::size_t most_classes = 64;

    const Distribution* service(std::size_t station, std::size_t kind) const {
        const ClassSpec::StationOverride* const own = override_at(station, kind);
        const auto& chosen =
            own != nullptr && own->service ? own->service : stations[station].service;
        return chosen ? &*chosen : nullptr;
    }
    const Route& route(std::size_t station, std::size_t kind) const {
        const ClassSpec::StationOverride* const own = override_at(station, kind);
        return own != nullptr && own->route ? *own->route : stations[station].route;
    }
    const ClassSpec::StationOverride* override_at(std::size_t station, std::size_t kind) const {
        const auto found = classes[kind].at.find(static_cast<std::uint32_t>(station));
        return found == classes[kind].at.end() ? nullptr : &found->second;
    }

    /// The prefix of the names of a station's statistics.
    std::string prefix(std::size_t station) const {
        return lone ? "" : stations[station].name + ".";
    }
    /// A station's name in messages.
    std::string title(std::size_t station) const {
        return lone ? "the queue" : "station " + stations[station].name;
    }

    std::vector<StationSpec> stations;
    std::vector<ClassSpec> classes;
    /// Whether the network is a single queue, whose station's statistics are those of the whole.
    bool lone = false;
    /// For a single queue, this many states (numbers present) each get a statistic.
    std::size_t listed_states = 0;
    std::optional<Time> threshold;  ///< the limit in `response.share_over`
    std::uint64_t most_started = 0; ///< a run ends when so many services have begun; 0 for never
    std::uint64_t most_present = 1'000'000;
};

} // namespace strata
