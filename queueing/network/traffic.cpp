#include <strata/kernel/matrix.hpp>
#include <strata/queueing/network/traffic.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

/// One class's routes. The nodes are the stations, then the source, then the exit.
class RoutingGraph {
public:
    RoutingGraph(const NetworkSpec& spec, std::size_t kind)
        : spec_(spec), kind_(kind), source_(spec.stations.size()), exit_(source_ + 1),
          weights_(zero_matrix(exit_ + 1)) {
        for (std::size_t from = 0; from <= source_; ++from) {
            const Route& route = route_from(from);
            for (std::size_t i = 0; i < route.targets.size(); ++i) {
                weights_[from][route.targets[i] == outside ? exit_ : route.targets[i]] +=
                    route.rule == Route::Rule::fork ? 1 : route.chances[i];
            }
        }
        reaches_ = reachable(weights_, source_);
    }

    const Route& route_from(std::size_t node) const {
        return node == source_ ? spec_.classes[kind_].entry : spec_.route(node, kind_);
    }
    bool reaches(std::size_t node) const { return reaches_[node]; }
    bool has_exit() const { return reaches_[exit_]; }
    const Matrix& weights() const { return weights_; }

    /// Makes a return to `station` count as leaving the network.
    void cut_at(std::size_t station) {
        for (std::size_t from = 0; from < source_; ++from) {
            std::swap(weights_[from][station], weights_[from][exit_]);
        }
    }

    /// The stations that are reached, and from which no route leads to one of `goals` or the exit.
    std::vector<std::size_t> trapped(const std::vector<bool>& goals) const {
        Matrix back = zero_matrix(weights_.size());
        for (std::size_t from = 0; from < source_; ++from) {
            for (std::size_t to = 0; to <= exit_; ++to) {
                back[to][from] = weights_[from][to];
            }
            back[exit_][from] += goals[from] ? 1 : 0;
        }
        const std::vector<bool> free = reachable(back, exit_);
        std::vector<std::size_t> stations;
        for (std::size_t station = 0; station < source_; ++station) {
            if (reaches_[station] && !free[station]) {
                stations.push_back(station);
            }
        }
        return stations;
    }

    /// Solves the traffic equations for the visit ratios. Flow out of a join is left out.
    std::vector<double> visits() const {
        Matrix system = zero_matrix(source_);
        for (std::size_t from = 0; from < source_; ++from) {
            for (std::size_t to = 0; to < source_ && reaches_[from] && !spec_.stations[from].joins;
                 ++to) {
                system[from][to] = -weights_[from][to];
            }
            system[from][from] += 1;
        }
        const auto solved =
            solve_left(system, {weights_[source_].begin(), weights_[source_].end() - 2});
        const bool sane = solved && *std::min_element(solved->begin(), solved->end()) > -1e-9;
        return sane ? *solved : std::vector<double>();
    }

private:
    const NetworkSpec& spec_;
    std::size_t kind_;
    std::size_t source_;
    std::size_t exit_;
    Matrix weights_;
    std::vector<bool> reaches_;
};

std::string list_of(const NetworkSpec& spec, const std::vector<std::size_t>& stations) {
    std::string text;
    for (std::size_t i = 0; i < std::min<std::size_t>(stations.size(), 8); ++i) {
        text += (i == 0 ? "" : ", ") + spec.stations[stations[i]].name;
    }
    return stations.size() > 8 ? text + " and others" : text;
}

void check_class(const NetworkSpec& spec, std::size_t index, const RoutingGraph& graph,
                 const Parameters& parameters) {
    const ClassSpec& kind = spec.classes[index];
    const auto place = [&](std::size_t station) {
        return parameters.place_of("station." + spec.stations[station].name);
    };
    std::vector<bool> takes_time(spec.stations.size());
    for (std::size_t i = 0; i < spec.stations.size(); ++i) {
        const Distribution* const service = spec.service(i, index);
        if (graph.reaches(i) && service == nullptr && !spec.stations[i].joins) {
            parameters.refuse_unread("station." + spec.stations[i].name + ".", 0);
            throw Error(
                fmt::format("{}class {} comes to station {}, which has no service for it; give "
                            "it one, as in service = \"exponential(mean=1)\"",
                            place(i), kind.name, spec.stations[i].name));
        }
        takes_time[i] = graph.reaches(i) && service != nullptr && service->mean > 0;
    }
    if (const auto loop = graph.trapped(takes_time); !loop.empty()) {
        throw Error(fmt::format("{}class {} enters a loop in which no time passes, at {}; give a "
                                "station a service time, or a route to exit",
                                place(loop[0]), kind.name, list_of(spec, loop)));
    }
    if (const auto trap = graph.trapped(std::vector<bool>(takes_time.size())); !trap.empty()) {
        throw Error(
            fmt::format("{}no route of class {} leads from {} to exit; send customers there "
                        "when they are done{}",
                        place(trap[0]), kind.name, list_of(spec, trap),
                        kind.closed() ? ", and they will come back as new ones" : ""));
    }
    if (kind.gaps.mean > 0 || kind.gaps.runs_out() || kind.count > 0) {
        return;
    }
    const bool refused =
        std::any_of(kind.entry.targets.begin(), kind.entry.targets.end(), [&](std::uint32_t to) {
            return spec.stations[to].balk || spec.stations[to].capacity < kind.population;
        });
    if (!kind.closed() || refused || std::count(takes_time.begin(), takes_time.end(), true) == 0) {
        throw Error(
            fmt::format("{}class {} is a loop in which no time passes: {}",
                        parameters.place_of("class." + kind.name), kind.name,
                        !kind.closed() ? "its arrivals have gaps of 0; give them a gap, or a count"
                        : refused ? "one who is turned away comes back at once; give it a think "
                                    "time, or its first station room for all"
                                  : "it has neither a think time nor a service time; give it one"));
    }
}

/// Marks the stations to which the flow of this open class is not known.
void mark_unknown(const NetworkSpec& spec, const RoutingGraph& graph, bool all,
                  std::vector<bool>& unknown) {
    const std::size_t count = spec.stations.size();
    Matrix weights = graph.weights();
    std::vector<double>& doubtful = weights[count + 1]; // the exit's row is free
    for (std::size_t from = 0; from <= count; ++from) {
        const bool thins =
            from < count && (spec.stations[from].joins || !spec.stations[from].lossless());
        if (graph.reaches(from) &&
            (all || thins || graph.route_from(from).rule == Route::Rule::shortest)) {
            std::transform(doubtful.begin(), doubtful.end(), graph.weights()[from].begin(),
                           doubtful.begin(), std::plus());
        }
    }
    const std::vector<bool> reached = reachable(weights, count + 1);
    for (std::size_t i = 0; i < count; ++i) {
        unknown[i] = unknown[i] || reached[i];
    }
}

/// At a load of exactly 1, only a station with nothing random about it keeps up.
bool is_overloaded(const NetworkSpec& spec, const Traffic& traffic, std::size_t station) {
    const double load = traffic.loads[station].value_or(0);
    const auto constant = [](const Distribution* time) {
        return time == nullptr || time->is_constant();
    };
    const auto fixed = [](const Route& route) {
        return route.rule != Route::Rule::random || route.targets.size() == 1;
    };
    bool regular = true;
    for (std::size_t kind = 0; load >= 1 - 1e-12 && kind < spec.classes.size(); ++kind) {
        if (traffic.classes[kind].reaches[station]) {
            regular &= spec.classes[kind].gaps.is_constant() && fixed(spec.classes[kind].entry) &&
                       constant(spec.service(station, kind));
        }
    }
    return spec.stations[station].lossless() && (load > 1 + 1e-12 || !regular);
}

} // namespace

Traffic analyse_traffic(NetworkSpec& spec, const Parameters& parameters) {
    const std::size_t count = spec.stations.size();
    Traffic traffic;
    std::vector<double> offered(count);
    std::vector<bool> unknown(count);
    Matrix open_routes = zero_matrix(count);
    for (std::size_t index = 0; index < spec.classes.size(); ++index) {
        ClassSpec& kind = spec.classes[index];
        RoutingGraph graph(spec, index);
        kind.circulates = kind.closed() && !graph.has_exit() && kind.gaps.mean == 0 &&
                          kind.entry.targets.size() == 1;
        if (kind.circulates) {
            graph.cut_at(kind.entry.targets[0]);
        }
        check_class(spec, index, graph, parameters);
        Traffic::Flow& flow = traffic.classes.emplace_back();
        flow.visits = graph.visits();
        traffic.forks |= kind.entry.rule == Route::Rule::fork;
        for (std::size_t i = 0; i < count; ++i) {
            flow.reaches.push_back(graph.reaches(i));
            traffic.forks |= graph.reaches(i) && spec.route(i, index).rule == Route::Rule::fork;
            if (kind.closed() || !graph.reaches(i)) {
                continue;
            }
            std::transform(open_routes[i].begin(), open_routes[i].end(), graph.weights()[i].begin(),
                           open_routes[i].begin(), std::plus());
            if (!flow.visits.empty() && !spec.stations[i].joins) {
                offered[i] += flow.visits[i] * spec.service(i, index)->mean / kind.gaps.mean;
            }
        }
        if (!kind.closed()) {
            mark_unknown(spec, graph, flow.visits.empty() || kind.gaps.runs_out() || kind.count > 0,
                         unknown);
        }
    }
    for (std::size_t i = 0; i < count; ++i) {
        const bool known = !unknown[i] && !std::isnan(offered[i]);
        traffic.loads.push_back(known ? std::optional(offered[i] / spec.stations[i].servers)
                                      : std::nullopt);
        traffic.overloaded.push_back(is_overloaded(spec, traffic, i));
        traffic.open_in_service +=
            known ? std::min<double>(offered[i], spec.stations[i].servers) : 0;
    }
    for (std::size_t i = 0; i < count; ++i) {
        const std::vector<bool> after =
            traffic.overloaded[i] ? reachable(open_routes, i) : std::vector<bool>(count);
        for (std::size_t other = 0; other < count; ++other) {
            if (after[other] && other != i &&
                !(traffic.overloaded[other] && reachable(open_routes, other)[i])) {
                traffic.loads[other].reset();
                traffic.overloaded[other] = false;
            }
        }
    }
    return traffic;
}

} // namespace strata
