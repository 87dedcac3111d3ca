#include <strata/queueing/exact/solution.hpp>
#include <strata/tools/models/network_model.hpp>
#include <strata/tools/views/models/model_detail.hpp>
#include <strata/tools/views/models/network_summary.hpp>
#include <strata/tools/views/models/network_views.hpp>

namespace strata {

NetworkModel::NetworkModel(NetworkSpec spec, Parameters& parameters, bool events, std::string words)
    : study_(std::move(spec), parameters, events), events_(events), words_(std::move(words)) {}

std::string NetworkModel::run(const Control& control, OutputFile* path, Result& result) {
    std::vector<NetworkObserver*> observers;
    HandTables tables(study_.spec);
    std::optional<SamplePath> sample_path;
    if (events_) {
        observers.push_back(&tables);
    }
    if (path != nullptr) {
        observers.push_back(&sample_path.emplace(*path));
    }
    PathStart path_start;
    if (detailed) {
        observers.push_back(&path_start);
    }
    const Findings findings = study_.run(control, observers);
    add_findings(findings, result);
    add_layout(study_.spec, result);
    if (detailed) {
        result.tables.push_back(std::move(path_start.table));
    }
    Solution solution;
    if (!study_.plan.terminating && findings.overload.empty()) {
        solution = solve(study_.spec, study_.traffic);
        add_exact(solution.values, result);
    }
    const std::string summary = network_summary(study_, findings, words_, solution.method, result);
    return events_ ? summary + tables.finish(result) : summary;
}

std::vector<Statistic> NetworkModel::statistics() const {
    return statistics_of(Network(study_.spec, study_.traffic, study_.plan.streams).measures);
}

} // namespace strata
