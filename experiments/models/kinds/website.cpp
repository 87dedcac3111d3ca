#include <strata/experiments/models/kinds/website.hpp>
#include <strata/experiments/models/model_paths.hpp>

#include <fmt/core.h>

namespace strata::models {
namespace {

std::vector<site::Work> read_works(ModelSource& source) {
    std::vector<site::Work> works;
    for (const std::string& name : source.parameters.members("work")) {
        works.emplace_back(source, name);
    }
    return works;
}

class WebsiteModel final : public PreparedModel, public SiteDetails {
public:
    explicit WebsiteModel(ModelSource& source)
        : SiteDetails{read_works(source), site::SiteSimulator(source)} {}

    void run(const Control& control, const TextSink& /*path*/, Result& result) override {
        for (const site::Work& work : works) {
            simulator.config.supply(work.name(),
                                    measured_works.emplace_back(work.measure(control)).time);
        }
        level = simulator.config.load.level;
        if (simulator.goal) {
            capacity = simulator.find_capacity(control);
            const auto& trials = capacity->trials;
            level = capacity->level > 0 ? capacity->level
                    : trials.empty()    ? level
                                        : trials[0].level;
        }
        findings = simulator.run(level, control);
        add_findings(findings, result);
        for (const site::Work::Measured& work : measured_works) {
            result.stats.insert(result.stats.end(), work.statistics.begin(), work.statistics.end());
            result.warnings.insert(result.warnings.end(), work.warnings.begin(),
                                   work.warnings.end());
        }
        if (const auto& log = simulator.config.load.log) {
            result.stats.insert(result.stats.end(), log->counts.begin(), log->counts.end());
        }
        if (capacity) {
            add_capacity(*capacity, result);
        }
        if (detailed && !result.partial) {
            add_path(result);
        }
        add_bottleneck(result);
    }

    std::vector<Statistic> statistics() const override {
        return statistics_of(site::Site(simulator.config, simulator.plan.streams).measures);
    }

private:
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
                                "the highest that meets the goal", found.level});
        if (!found.unbounded && std::isfinite(found.interval[1])) {
            result.intervals["capacity"] = found.interval;
        }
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
        result.tables.push_back({"bottleneck",
                                 {"statistic", "words", "utilization"},
                                 {bottleneck.name, bottleneck.words, bottleneck.utilization}});
        const bool daily = load.kind == Kind::daily;
        peak_load = result.number("load") * (daily ? load.peak : 1);
        overloaded = findings.overload.empty() && peak_load >= 1 && load.kind != Kind::closed &&
                     (daily || result.number("losses") > 0);
        if (overloaded) {
            result.warnings.push_back(
                fmt::format("the site is overloaded{}, with a load of {:.2f} on {}",
                            daily ? " at its peak" : "", peak_load, bottleneck.words));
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
