#include <strata/kernel/analysis/experiment.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/disk/unused_keys.hpp>
#include <strata/system/site/simulator.hpp>

namespace strata::site {
namespace {

using Kind = LoadConfig::Kind;

class CapacitySearch {
public:
    CapacitySearch(const SiteSimulator& simulator, const Control& control)
        : simulator_(simulator), control_(control),
          whole_users_(simulator.config.load.kind == Kind::closed) {}

    Capacity run() {
        Capacity capacity;
        const auto [met, failed] = boundary(0);
        capacity.level = met;
        capacity.unbounded = failed == forever;
        capacity.interval = {met, met};
        if (met > 0 && !capacity.unbounded) {
            capacity.interval = {std::min(met, boundary(1)[0]), std::max(failed, boundary(-1)[1])};
        }
        capacity.interrupted = control_.interrupted();
        for (const auto& [level, trial] : trials_) {
            capacity.trials.push_back(trial);
        }
        return capacity;
    }

private:
    /// `side` is 0 for the estimate, 1 for the top of its interval, and -1 for the bottom.
    bool meets(const Capacity::Trial& trial, int side) const {
        const Estimate& figure = trial.figure;
        const double value =
            side == 0 || !figure.interval ? figure.number() : (*figure.interval)[side > 0 ? 1 : 0];
        return trial.answered && !trial.overloaded &&
               trial.failing <= simulator_.goal->most_failing && value <= simulator_.goal->limit;
    }

    void add_trial(double level) {
        const Findings findings = simulator_.run(level, control_);
        Capacity::Trial trial{level, findings[simulator_.goal->statistic],
                              findings["loss_probability"].number(), !findings.overload.empty(),
                              findings["completions"].number() > 0};
        trial.meets = meets(trial, 0);
        if (!findings.partial) {
            trials_[level] = trial;
        }
    }

    /// Returns the highest load that meets the goal below the lowest load that fails, and then that
    /// failing load.
    std::array<double, 2> boundary(int side) {
        const double start = simulator_.config.load.level;
        const double least = whole_users_ ? 1 : start / 1024;
        const double most = whole_users_ ? 1'000'000 : start * 0x1p20;
        for (;;) {
            double met = 0;
            double failed = forever;
            for (auto trial = trials_.begin(); trial != trials_.end() && failed == forever;
                 ++trial) {
                (meets(trial->second, side) ? met : failed) = trial->first;
            }
            double next = trials_.empty()     ? start
                          : failed == forever ? std::min(2 * met, most)
                          : met == 0          ? std::max(failed / 2, least)
                                              : (met + failed) / 2;
            next = whole_users_ ? std::floor(next) : next;
            if (failed <= 1.01 * met || trials_.contains(next) || control_.interrupted()) {
                return {met, failed};
            }
            add_trial(next);
        }
    }

    const SiteSimulator& simulator_;
    const Control& control_;
    bool whole_users_;
    std::map<double, Capacity::Trial> trials_;
};

} // namespace

Goal Goal::parse(const std::string& text) {
    std::string words = lower_case(text);
    if (const std::size_t at = words.find(" under "); at != std::string::npos) {
        words.replace(at, 7, "<");
    }
    const std::size_t sign = words.find_first_of("<=");
    const std::size_t number = words.find_first_not_of("<=", sign);
    const std::optional<double> limit =
        number == std::string::npos ? std::nullopt : parse_duration(words.substr(number));
    if (!limit || *limit <= 0) {
        throw Error(
            "write a statistic and its limit, as in \"p99 < 500ms\" or \"app.utilization < 70%\"");
    }
    const std::string name(trim(std::string_view(text).substr(0, sign)));
    return {name.find('.') == std::string::npos && name != "loss_probability"
                ? "response." + lower_case(name)
                : name,
            *limit};
}

SiteSimulator::SiteSimulator(ModelSource& source) : config(SiteConfig::read(source)) {
    Parameters& parameters = source.parameters;
    const Kind kind = config.load.kind;
    Plan usual{.leads = {"response.mean"}};
    usual.terminating =
        Plan::read_terminating(parameters, kind == Kind::log || kind == Kind::daily);
    // A search multiplies a log's traffic, so a trial on a long steady log needs a limit too.
    const bool whole_log = kind == Kind::log && parameters.peek("capacity.goal").empty();
    usual.customers = whole_log || kind == Kind::daily ? 0 : 200'000;
    usual.until = kind == Kind::daily ? config.load.day : 0;
    usual.replications = usual.terminating ? 6 : 1;
    plan = Plan::read(parameters, usual);
    if (plan.customers == 0 && plan.until == 0 && kind != Kind::log) {
        parameters.refuse("run.customers",
                          "leaves the run with no end; give a count, or run.until");
    }
    const Site site(config, plan.streams);
    find_leads(plan, site.measures);
    goal = parameters.parsed(
        "capacity.goal", "",
        "a goal, for which the highest load is found, as in \"p99 < 500ms\" (--capacity)",
        [&](const std::string& text) -> std::optional<Goal> {
            if (text.empty()) {
                return std::nullopt;
            }
            Goal parsed = Goal::parse(text);
            find_measure(parsed.statistic, site.measures);
            return parsed;
        });
    const double failing = parameters.real("capacity.failures", 0.01, 0, 1,
                                           "the share of requests that may fail at the capacity");
    if (goal) {
        goal->most_failing = failing;
    } else {
        note_unused_keys(parameters, {"capacity.failures"}, {"capacity.goal"},
                         "there is no capacity.goal");
    }
}

void SiteSimulator::read_log(const Control& control) {
    if (config.load.kind == Kind::log) {
        config.load.traffic = std::make_shared<const LoggedTraffic>(config, control);
    }
}

Findings SiteSimulator::run(double level, const Control& control,
                            std::vector<Statistic>* large_tiers) const {
    SiteConfig loaded = config;
    loaded.load.level = level;
    const auto make = [&](const Streams& streams, std::uint64_t replication) {
        auto site = std::make_unique<Site>(loaded, streams, control);
        if (replication == 0 && large_tiers != nullptr) {
            site->sim.at_finish([large_tiers, &first = *site] {
                *large_tiers = first.statistics_of_large_tiers();
            });
        }
        return site;
    };
    return run_experiment(plan, make, control);
}

/// A backlog of under ten seconds, or of less than the goal allows, does not make a period busy.
BusiestPeriod SiteSimulator::busiest_period_at(double level, const Findings& findings) const {
    constexpr Time least_slack = 10;
    const bool timed = goal && findings[goal->statistic].unit == "s";
    SiteConfig loaded = config;
    loaded.load.level = level;
    return busiest_period(loaded, findings, std::max(least_slack, timed ? goal->limit : 0));
}

Capacity SiteSimulator::find_capacity(const Control& control) {
    if (config.load.traffic) {
        SiteSimulator pilot = *this;
        pilot.plan.replications = 1;
        pilot.plan.precision = 0;
        const double level = config.load.level;
        const BusiestPeriod period = busiest_period_at(level, pilot.run(level, control));
        config.load.from = period.start;
        config.load.to = period.end;
    }
    return CapacitySearch(*this, control).run();
}

} // namespace strata::site
