#include <strata/system/site/site.hpp>
#include <strata/tools/models/model_study.hpp>
#include <strata/tools/views/models/model_detail.hpp>
#include <strata/tools/views/models/site_summary.hpp>

namespace strata::models {
namespace {

class WebsiteModel final : public ModelStudy {
public:
    explicit WebsiteModel(ModelSource& source) : study_(source) {}

    std::string run(const Control& control, OutputFile* /*path*/, Result& result) override {
        SiteReport report{.works = study_.measure_works(control),
                          .level = study_.config.load.level};
        if (study_.goal) {
            report.capacity = study_.find_capacity(control);
            const auto& trials = report.capacity->trials;
            report.level = report.capacity->level > 0 ? report.capacity->level
                           : trials.empty()           ? report.level
                                                      : trials[0].level;
        }
        report.findings = study_.run(report.level, control);
        add_findings(report.findings, result);
        for (const site::Work::Measured& work : report.works) {
            result.stats.insert(result.stats.end(), work.statistics.begin(), work.statistics.end());
            result.warnings.insert(result.warnings.end(), work.warnings.begin(),
                                   work.warnings.end());
        }
        if (const auto& log = study_.config.load.log) {
            result.stats.insert(result.stats.end(), log->counts.begin(), log->counts.end());
        }
        if (report.capacity) {
            add_capacity(*report.capacity, result);
        }
        if (detailed && !result.partial) {
            add_path(report, result);
        }
        return site_summary(study_, report, result);
    }

    std::vector<Statistic> statistics() const override {
        return statistics_of(site::Site(study_.config, study_.plan.streams).measures);
    }

private:
    /// Runs the first requests again, in steps.
    void add_path(const SiteReport& report, Result& result) const {
        constexpr double requests = 1000;
        site::SiteConfig loaded = study_.config;
        loaded.load.level = report.level;
        site::Site site(loaded, study_.plan.streams);
        const Time end = result.number("clock") *
                         std::min(1.0, requests / std::max(1.0, result.number("arrivals")));
        if (end > 0) {
            result.tables.push_back(path_in_steps(site, {"web", "app", "data"}, end));
        }
    }

    void add_capacity(const site::Capacity& capacity, Result& result) const {
        result.stats.push_back({"capacity", study_.config.load.level_key(),
                                "the highest that meets the goal", capacity.level});
        if (!capacity.unbounded && std::isfinite(capacity.interval[1])) {
            result.intervals["capacity"] = capacity.interval;
        }
        ResultTable table{"capacity_trials",
                          {study_.config.load.level_key(), study_.goal->statistic, "failing",
                           "overloaded", "meets"}};
        for (const site::Capacity::Trial& trial : capacity.trials) {
            table.cells.insert(table.cells.end(), {trial.level, trial.figure.number(),
                                                   trial.failing, trial.overloaded, trial.meets});
        }
        result.tables.push_back(std::move(table));
    }

    site::SiteSimulator study_;
};

} // namespace

ModelKind website_kind() {
    return {"website", "a router, web, application and data servers, and disks", "request",
            [](ModelSource& source, bool /*events*/) -> std::unique_ptr<ModelStudy> {
                return std::make_unique<WebsiteModel>(source);
            }};
}

} // namespace strata::models
