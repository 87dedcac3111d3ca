#include <strata/kernel/analysis/experiment.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/site/simulator.hpp>
#include <strata/system/site/site.hpp>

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
        return !trial.overloaded && trial.failing <= simulator_.goal->most_failing &&
               value <= simulator_.goal->limit;
    }

    void add_trial(double level) {
        const Findings findings = simulator_.run(level, control_);
        Capacity::Trial trial{level, findings[simulator_.goal->statistic],
                              findings["loss_probability"].number(), !findings.overload.empty()};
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
    usual.customers = kind == Kind::log || kind == Kind::daily ? 0 : 200'000;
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
        "find the highest load that meets this, as in \"p99 < 500ms\" (--capacity)",
        [&](const std::string& text) -> std::optional<Goal> {
            if (text.empty()) {
                return std::nullopt;
            }
            Goal parsed = Goal::parse(text);
            find_measure(parsed.statistic, site.measures);
            return parsed;
        });
    const double failing = parameters.real("capacity.failures", 0.01, 0, 1,
                                           "the share of requests that may fail at that load");
    if (goal) {
        goal->most_failing = failing;
    }
}

Findings SiteSimulator::run(double level, const Control& control) const {
    SiteConfig loaded = config;
    loaded.load.level = level;
    return run_experiment(
        plan,
        [&](const Streams& streams, std::uint64_t /*replication*/) {
            return std::make_unique<Site>(loaded, streams);
        },
        control);
}

Capacity SiteSimulator::find_capacity(const Control& control) const {
    return CapacitySearch(*this, control).run();
}

} // namespace strata::site
