#include <strata/kernel/analysis/experiment.hpp>
#include <strata/kernel/analysis/pairing.hpp>
#include <strata/queueing/network/simulator.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

/// What the inputs of a network are like.
struct Inputs {
    bool random = false;
    bool given = false;   ///< some inputs are lists, which end
    bool endless = false; ///< some arrivals never stop
    std::vector<std::string> warnings;

    void add(const Distribution& time) {
        given |= time.runs_out();
        random |= !time.runs_out() && !time.is_constant();
        if (time.clipped > 1e-4) {
            warnings.push_back(
                fmt::format("{} is negative {:.2g}% of the time, and then counts as 0",
                            quote(time.text), 100 * time.clipped));
        }
    }
    void add(const std::optional<Distribution>& time) {
        if (time) {
            add(*time);
        }
    }
    void add(const Route& route) {
        random |= route.rule == Route::Rule::random && route.targets.size() > 1;
    }
};

Inputs inputs_of(const NetworkSpec& spec, const Traffic& traffic) {
    Inputs inputs;
    for (const ClassSpec& kind : spec.classes) {
        inputs.add(kind.gaps);
        inputs.add(kind.entry);
        const bool ends =
            kind.count > 0 || kind.gaps.runs_out() ||
            (kind.gaps.kind == Distribution::Kind::varying && kind.gaps.mean == forever);
        inputs.given |= ends;
        inputs.endless |= !ends;
        for (const auto& [station, own] : kind.at) {
            inputs.add(own.service);
            inputs.add(own.route.value_or(Route{}));
        }
    }
    for (std::size_t i = 0; i < spec.stations.size(); ++i) {
        const StationSpec& station = spec.stations[i];
        for (const auto* time : {&station.service, &station.balk, &station.patience}) {
            inputs.add(*time);
        }
        inputs.add(station.route);
        inputs.random |= station.discipline.at_random;
        if (std::none_of(traffic.classes.begin(), traffic.classes.end(),
                         [&](const Traffic::Flow& flow) { return flow.reaches[i]; })) {
            inputs.warnings.push_back("no route leads to " + spec.title(i));
        }
    }
    return inputs;
}

/// Takes away the intervals of these statistics, and the batches from which a comparison would make
/// more.
void withdraw_intervals(const std::set<std::string>& names, Findings& findings) {
    for (Estimate& estimate : findings.estimates) {
        if (names.contains(estimate.name)) {
            estimate.interval.reset();
        }
    }
    std::erase_if(findings.series, [&](const Snapshots::Series& series) {
        return series.name.starts_with(pairing::batches_prefix) &&
               names.contains(series.name.substr(pairing::batches_prefix.size()));
    });
}

} // namespace

NetworkSimulator::NetworkSimulator(NetworkSpec given, Parameters& parameters, bool by_hand)
    : spec(std::move(given)), traffic(analyse_traffic(spec, parameters)) {
    Inputs inputs = inputs_of(spec, traffic);
    random = inputs.random;
    warnings = std::move(inputs.warnings);
    spec.most_started = parameters.count64(
        "run.started", 0, {},
        "the number of services after whose start a run ends; 0 for no limit (--started)");
    constexpr std::uint64_t highest_limit = 20'000'000;
    spec.most_present = parameters.count64(
        "run.most_present",
        static_cast<std::uint64_t>(std::clamp(std::floor(traffic.open_in_service / 1e5) * 2e5 + 1e6,
                                              1e6, 1.0 * highest_limit)),
        {1, highest_limit}, "the number of open customers present at which a run is stopped");
    if (const Time threshold =
            parameters.duration("response.threshold", 0,
                                "the response time from which a customer counts in "
                                "response.share_over; 0 for no such count (--threshold)");
        threshold > 0) {
        spec.threshold = threshold;
    }

    const bool ends_itself = !inputs.endless || spec.most_started > 0;
    Plan usual;
    usual.terminating = Plan::read_terminating(parameters, by_hand || inputs.given || ends_itself);
    usual.replications = usual.terminating && random && !by_hand ? 30 : 1;
    usual.customers = ends_itself ? 0 : by_hand ? 10 : usual.terminating ? 1000 : 1'000'000;
    usual.leads = {"response.mean"};
    if (spec.lone) {
        usual.leads.emplace_back("wait.mean");
    }
    plan = Plan::read(parameters, usual);
    if (plan.customers == 0 && plan.until == 0 && !ends_itself) {
        parameters.refuse("run.customers",
                          "leaves the run with no end; give a count, or run.until");
    }
    find_leads(plan, Network(spec, traffic, plan.streams).measures);
    infinite = find_infinite_means(spec, traffic, plan);
    if (plan.precision > 0 && std::ranges::any_of(plan.leads, [&](const std::string& lead) {
            return infinite.names.contains(lead);
        })) {
        plan.precision = 0;
        warnings.emplace_back(
            "--precision was ignored, since no run can reach it for an infinite mean");
    } else if (plan.terminating && plan.replications == 1 && plan.precision == 0 && random) {
        warnings.emplace_back("one terminating run gives no interval; give --replications");
    }
}

Findings NetworkSimulator::run(const Control& control,
                               const std::vector<NetworkObserver*>& observers) const {
    Findings findings = run_experiment(
        plan,
        [&](const Streams& streams, std::uint64_t replication) {
            return std::make_unique<Network>(spec, traffic, streams,
                                             replication == 0 ? observers
                                                              : std::vector<NetworkObserver*>());
        },
        control);
    if (findings.overload.empty() && !infinite.names.empty()) {
        withdraw_intervals(infinite.names, findings);
        std::erase_if(findings.warnings, [](const std::string& warning) {
            return warning.find("too short") != std::string::npos; // no run would be long enough
        });
        findings.warnings.insert(findings.warnings.begin(), infinite.warning);
    } else if (std::string tail = heavy_tail_warning(spec, traffic, plan, findings);
               !tail.empty()) {
        findings.warnings.push_back(std::move(tail));
    }
    findings.warnings.insert(findings.warnings.end(), warnings.begin(), warnings.end());
    return findings;
}

} // namespace strata
