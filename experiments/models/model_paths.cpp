#include <strata/experiments/models/model_paths.hpp>
#include <strata/kernel/analysis/experiment.hpp>

namespace strata {

void add_layout(const NetworkSpec& spec, Result& result) {
    constexpr std::size_t most_stations = 60;
    if (spec.lone || spec.stations.size() > most_stations) {
        return;
    }
    ResultTable stations{"stations", {"station", "kind"}};
    ResultTable routes{"routes", {"class", "from", "to", "rule", "share"}};
    const auto add = [&](const std::string& kind, const std::string& from, const Route& route) {
        constexpr std::array rules{"random", "in_turn", "shortest", "fork"};
        for (std::size_t i = 0; i < route.targets.size(); ++i) {
            const std::uint32_t to = route.targets[i];
            routes.cells.insert(routes.cells.end(),
                                {kind, from, to == outside ? "" : spec.stations[to].name,
                                 std::string(rules.at(static_cast<std::size_t>(route.rule))),
                                 route.chances[i]});
        }
    };
    for (const ClassSpec& kind : spec.classes) {
        add(kind.name, "", kind.entry);
        for (const auto& [station, own] : kind.at) {
            if (own.route) {
                add(kind.name, spec.stations[station].name, *own.route);
            }
        }
    }
    for (std::uint32_t i = 0; i < spec.stations.size(); ++i) {
        const StationSpec& station = spec.stations[i];
        stations.cells.insert(stations.cells.end(),
                              {station.name, std::string(station.joins ? "join" : "queue")});
        for (std::size_t kind = 0; kind < spec.classes.size(); ++kind) {
            if (&spec.route(i, kind) == &station.route && spec.service(i, kind) != nullptr) {
                add("", station.name, station.route);
                break;
            }
        }
        if (station.joins) {
            add("", station.name, station.route);
        }
    }
    result.tables.insert(result.tables.end(), {std::move(stations), std::move(routes)});
}

void PathStart::on_start(const Network& network) {
    for (std::uint32_t i = 0; i < network.spec().stations.size(); ++i) {
        on_change(network, i);
    }
}

void PathStart::on_change(const Network& network, std::uint32_t station) {
    const StationSpec& spec = network.spec().stations[station];
    if (table.cells.size() < most_path_rows * table.columns.size() && !spec.joins) {
        table.cells.insert(table.cells.end(),
                           {network.sim.now(), spec.name, network.occupancy(station).present()});
    }
}

ResultTable path_in_steps(Model& model, const std::vector<std::string>& stations, Time end) {
    const std::size_t steps = most_path_rows / stations.size();
    const Time step = end / static_cast<double>(steps);
    ResultTable table{"path", {"time", "station", "in_system"}};
    std::vector<double> before = model.measures.read();
    for (std::size_t done = 0; done < steps; ++done) {
        const Time start = model.sim.now();
        if (model.sim.run_until(start + step) != Simulation::Stop::time) {
            break;
        }
        const std::vector<double> totals = model.measures.read();
        for (const std::string& station : stations) {
            const std::size_t measure = find_measure(station + ".in_system.mean", model.measures);
            const std::size_t area = model.measures.all()[measure].source;
            table.cells.insert(table.cells.end(),
                               {start, station, std::max(0.0, totals[area] - before[area]) / step});
        }
        before = totals;
    }
    model.sim.finish();
    return table;
}

} // namespace strata
