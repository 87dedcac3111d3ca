#include <strata/experiments/models/kinds/website.hpp>
#include <strata/experiments/models/model_paths.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace strata::models {
namespace {

std::vector<site::Work> read_works(ModelSource& source) {
    std::vector<site::Work> works;
    for (const std::string& name : source.parameters.members("work")) {
        works.emplace_back(source, name);
    }
    return works;
}

std::vector<Statistic> statistics_of_peak(const site::BusiestPeriod& period) {
    return {{"peak.load", "share", "the bottleneck's load in the log's busiest period",
             period.bottleneck.utilization},
            {"peak.start", "s", "time from the log's first request to its busiest period",
             static_cast<Counter>(period.start)},
            {"peak.length", "s", "the length of the log's busiest period",
             static_cast<Counter>(period.end - period.start)}};
}

class WebsiteModel final : public PreparedModel, public SiteDetails {
public:
    explicit WebsiteModel(ModelSource& source)
        : SiteDetails{read_works(source), site::SiteSimulator(source)} {}

    void run(const Control& control, const TextSink& /*path*/, Result& result) override {
        interrupted_while = prepare_run(control);
        if (const auto& traffic = simulator.config.load.traffic) {
            std::ranges::copy(traffic->log.warnings, std::back_inserter(result.warnings));
        }
        if (!interrupted_while.empty()) {
            result.partial = true;
            if (capacity) {
                add_trials(*capacity, result);
            }
            return;
        }
        std::vector<Statistic> large_tiers;
        findings = simulator.run(level, control, &large_tiers);
        add_findings(findings, result);
        for (const site::Work::Measured& work : measured_works) {
            result.stats.insert(result.stats.end(), work.statistics.begin(), work.statistics.end());
            result.warnings.insert(result.warnings.end(), work.warnings.begin(),
                                   work.warnings.end());
        }
        if (const auto& traffic = simulator.config.load.traffic) {
            std::ranges::copy(traffic->log.counts, std::back_inserter(result.stats));
        }
        if (capacity) {
            add_capacity(*capacity, result);
        }
        if (detailed && !result.partial) {
            add_path(result);
        }
        add_bottleneck(result);
        // The many statistics of single servers go last, where they slow no search for the others.
        large_tiers.insert(large_tiers.begin(), result.stats.begin(), result.stats.end());
        result.stats = std::move(large_tiers);
    }

    std::vector<Statistic> statistics() const override {
        const site::Site site(simulator.config, simulator.plan.streams);
        std::vector<Statistic> all = statistics_of(site.measures);
        if (simulator.config.load.kind == site::LoadConfig::Kind::log) {
            std::ranges::move(statistics_of_peak({}), std::back_inserter(all));
        }
        std::ranges::move(site.statistics_of_large_tiers(), std::back_inserter(all));
        return all;
    }

private:
    /// Does all that comes before the last run. Returns what it was doing if it was interrupted.
    std::string prepare_run(const Control& control) {
        simulator.read_log(control);
        if (simulator.config.load.traffic && control.interrupted()) {
            return "reading the log";
        }
        for (const site::Work& work : works) {
            const std::optional<site::Work::Measured> measured = work.measure(control);
            if (!measured) {
                return "measuring work." + work.name();
            }
            simulator.config.supply(work.name(), measured_works.emplace_back(*measured).time);
        }
        level = simulator.config.load.level;
        if (simulator.goal) {
            capacity = simulator.find_capacity(control);
            if (capacity->interrupted) {
                return "searching for the capacity";
            }
            level = capacity->level > 0 ? capacity->level : capacity->trials[0].level;
        }
        return {};
    }

    /// Runs the first requests again, in steps.
    void add_path(Result& result) const {
        constexpr double requests = 1000;
        site::SiteConfig loaded = simulator.config;
        loaded.load.level = level;
        site::Site site(loaded, simulator.plan.streams);
        const Time end = result.number("clock") *
                         std::min(1.0, requests / std::max(1.0, result.number("arrivals")));
        if (end > 0) {
            result.tables.push_back(path_in_steps(site, {"web", "app", "data"}, end));
        }
    }

    void add_capacity(const site::Capacity& found, Result& result) const {
        result.stats.push_back({"capacity", simulator.config.load.level_key(),
                                "the highest load that meets the goal", found.level});
        if (!found.unbounded && std::isfinite(found.interval[1])) {
            result.intervals["capacity"] = found.interval;
        }
        add_trials(found, result);
    }

    void add_trials(const site::Capacity& found, Result& result) const {
        ResultTable table{"capacity_trials",
                          {simulator.config.load.level_key(), simulator.goal->statistic, "failing",
                           "overloaded", "meets"}};
        for (const site::Capacity::Trial& trial : found.trials) {
            table.cells.insert(table.cells.end(), {trial.level, trial.figure.number(),
                                                   trial.failing, trial.overloaded, trial.meets});
        }
        result.tables.push_back(std::move(table));
    }

    void add_bottleneck(Result& result) {
        using Kind = site::LoadConfig::Kind;
        const site::LoadConfig& load = simulator.config.load;
        std::vector<site::ResourceUsage> uses = site::resources_of(simulator.config);
        for (site::ResourceUsage& use : uses) {
            use.utilization = result.number(use.name);
        }
        bottleneck = site::bottleneck_among(uses);
        const bool daily = load.kind == Kind::daily;
        peak_load = result.number("load") * (daily ? load.peak : 1);
        if (load.traffic) {
            busiest_period = simulator.busiest_period_at(level, findings);
            bottleneck = busiest_period->bottleneck;
            peak_load = std::exchange(bottleneck.utilization, result.number(bottleneck.name));
            std::ranges::move(statistics_of_peak(*busiest_period),
                              std::back_inserter(result.stats));
        }
        result.tables.push_back({"bottleneck",
                                 {"statistic", "words", "utilization"},
                                 {bottleneck.name, bottleneck.words, bottleneck.utilization}});
        overloaded = findings.overload.empty() && peak_load >= 1 && load.kind != Kind::closed &&
                     (daily || load.traffic || result.number("losses") > 0);
        // A short peak may overload the site at its capacity, while the goal is still met.
        if (overloaded && !(load.traffic && capacity && capacity->level > 0)) {
            result.warnings.push_back(
                fmt::format("the site is overloaded{}, with a load of {:.2f} on {}", when(),
                            peak_load, bottleneck.words));
        }
    }
};

} // namespace

ModelKind website_kind() {
    return {"website", "a router, web, application and data servers, and disks", "request",
            [](ModelSource& source, bool /*events*/) -> std::unique_ptr<PreparedModel> {
                return std::make_unique<WebsiteModel>(source);
            }};
}

} // namespace strata::models
