#include <strata/queueing/network/traffic.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

/// For each node of a graph, the nodes to which it leads, with the weights of those edges.
using Edges = std::vector<std::map<std::size_t, double>>;

/// For each node, whether it can be reached from `starts`, which reach themselves.
std::vector<bool> reached_from(const Edges& edges, std::vector<std::size_t> starts) {
    std::vector<bool> seen(edges.size());
    while (!starts.empty()) {
        const std::size_t node = starts.back();
        starts.pop_back();
        if (!seen[node]) {
            seen[node] = true;
            for (const auto& [to, weight] : edges[node]) {
                starts.push_back(to);
            }
        }
    }
    return seen;
}

/// Solves equations whose last column is their right-hand side, by Gaussian elimination. Traffic
/// equations are mostly zeros, which are skipped, so a ring of n stations takes n^2 steps where a
/// dense solver takes n^3. Their matrix is an M-matrix exactly if the flows are finite. It then
/// needs no pivoting, and otherwise a pivot is not positive and the result is empty.
std::vector<double> solve_flows(std::vector<std::vector<double>>& rows) {
    const std::size_t size = rows.size();
    for (std::size_t i = 0; i < size; ++i) {
        std::vector<double>& row = rows[i];
        for (std::size_t k = 0; k < i; ++k) {
            if (row[k] != 0) {
                const double factor = row[k] / rows[k][k];
                for (std::size_t j = k + 1; j <= size; ++j) {
                    row[j] -= factor * rows[k][j];
                }
            }
        }
        if (!(row[i] > 0)) {
            return {};
        }
    }
    std::vector<double> flows(size);
    for (std::size_t i = size; i-- > 0;) {
        double rest = rows[i][size];
        for (std::size_t j = i + 1; j < size; ++j) {
            rest -= rows[i][j] * flows[j];
        }
        flows[i] = rest / rows[i][i];
        if (!std::isfinite(flows[i])) {
            return {};
        }
    }
    return flows;
}

/// One class's routes. The nodes are the stations, then the source, then the exit.
class RoutingGraph {
public:
    RoutingGraph(const NetworkSpec& spec, std::size_t kind)
        : spec_(spec), kind_(kind), source_(spec.stations.size()), exit_(source_ + 1),
          edges_(exit_ + 1) {
        for (std::size_t from = 0; from <= source_; ++from) {
            const Route& route = route_from(from);
            for (std::size_t i = 0; i < route.targets.size(); ++i) {
                const double weight = route.rule == Route::Rule::fork ? 1 : route.chances[i];
                if (weight > 0) {
                    edges_[from][route.targets[i] == outside ? exit_ : route.targets[i]] += weight;
                }
            }
        }
        reaches_ = reached_from(edges_, {source_});
    }

    const Route& route_from(std::size_t node) const {
        return node == source_ ? spec_.classes[kind_].entry : spec_.route(node, kind_);
    }
    bool reaches(std::size_t node) const { return reaches_[node]; }
    bool has_exit() const { return reaches_[exit_]; }
    const Edges& edges() const { return edges_; }

    /// Makes a return to `station` count as leaving the network.
    void cut_at(std::size_t station) {
        for (std::size_t from = 0; from < source_; ++from) {
            if (const auto edge = edges_[from].extract(station)) {
                edges_[from][exit_] += edge.mapped();
            }
        }
    }

    /// The stations that are reached, and from which no route leads to one of `goals` or the exit.
    std::vector<std::size_t> trapped(const std::vector<bool>& goals) const {
        Edges back(edges_.size());
        std::vector<std::size_t> ends{exit_};
        for (std::size_t from = 0; from < source_; ++from) {
            for (const auto& [to, weight] : edges_[from]) {
                back[to].emplace_hint(back[to].end(), from, weight);
            }
            if (goals[from]) {
                ends.push_back(from);
            }
        }
        const std::vector<bool> free = reached_from(back, std::move(ends));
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
        std::vector rows(source_, std::vector<double>(source_ + 1));
        for (std::size_t from = 0; from <= source_; ++from) {
            const bool is_station = from < source_;
            if (is_station) {
                rows[from][from] += 1;
            }
            for (const auto& [to, weight] : edges_[from]) {
                if (to != exit_ && reaches_[from] && !(is_station && spec_.stations[from].joins)) {
                    rows[to][from] += is_station ? -weight : weight;
                }
            }
        }
        return solve_flows(rows);
    }

private:
    const NetworkSpec& spec_;
    std::size_t kind_;
    std::size_t source_;
    std::size_t exit_;
    Edges edges_;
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
    std::vector<std::size_t> doubtful;
    for (std::size_t from = 0; from <= count; ++from) {
        const bool thins =
            from < count && (spec.stations[from].joins || !spec.stations[from].lossless());
        if (graph.reaches(from) &&
            (all || thins || graph.route_from(from).rule == Route::Rule::shortest)) {
            for (const auto& [to, weight] : graph.edges()[from]) {
                doubtful.push_back(to);
            }
        }
    }
    const std::vector<bool> reached = reached_from(graph.edges(), std::move(doubtful));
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

/// An overloaded station passes on less than it is offered, so the loads after it are not known.
void forget_loads_after_overload(const Edges& open_routes, Traffic& traffic) {
    const std::size_t count = traffic.loads.size();
    std::vector<std::vector<bool>> after(count);
    for (std::size_t i = 0; i < count; ++i) {
        if (traffic.overloaded[i]) {
            after[i] = reached_from(open_routes, {i});
        }
    }
    for (std::size_t i = 0; i < count; ++i) {
        for (std::size_t other = 0; traffic.overloaded[i] && other < count; ++other) {
            if (after[i][other] && other != i && !(traffic.overloaded[other] && after[other][i])) {
                traffic.loads[other].reset();
                traffic.overloaded[other] = false;
            }
        }
    }
}

} // namespace

Traffic analyse_traffic(NetworkSpec& spec, const Parameters& parameters) {
    const std::size_t count = spec.stations.size();
    Traffic traffic;
    std::vector<double> offered(count);
    std::vector<bool> unknown(count);
    Edges open_routes(count + 2);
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
            open_routes[i].insert(graph.edges()[i].begin(), graph.edges()[i].end());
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
    forget_loads_after_overload(open_routes, traffic);
    return traffic;
}

} // namespace strata
