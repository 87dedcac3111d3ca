#include <strata/experiments/models/model_paths.hpp>
#include <strata/experiments/models/network_model.hpp>
#include <strata/experiments/models/network_observers.hpp>
#include <strata/queueing/exact/solution.hpp>

namespace strata {

NetworkModel::NetworkModel(NetworkSpec spec, Parameters& parameters, bool with_events,
                           std::string kendall)
    : simulator(std::move(spec), parameters, with_events), events(with_events),
      words(std::move(kendall)) {}

void NetworkModel::run(const Control& control, const TextSink& path, Result& result) {
    std::vector<NetworkObserver*> observers;
    HandTables tables(simulator.spec);
    std::optional<SamplePath> sample_path;
    if (events) {
        observers.push_back(&tables);
    }
    if (path) {
        observers.push_back(&sample_path.emplace(path));
    }
    PathStart path_start;
    if (detailed) {
        observers.push_back(&path_start);
    }
    findings = simulator.run(control, observers);
    add_findings(findings, result);
    add_layout(simulator.spec, result);
    if (detailed) {
        result.tables.push_back(std::move(path_start.table));
    }
    if (!simulator.plan.terminating && findings.overload.empty()) {
        const Solution solution = solve(simulator.spec, simulator.traffic);
        add_exact(solution.values, result);
        exact_method = solution.method;
    }
    if (events) {
        events_left_out = tables.left_out();
        tables.finish(result);
    }
}

std::vector<Statistic> NetworkModel::statistics() const {
    return statistics_of(
        Network(simulator.spec, simulator.traffic, simulator.plan.streams).measures);
}

} // namespace strata
