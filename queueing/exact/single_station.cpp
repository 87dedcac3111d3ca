#include <strata/kernel/special_functions.hpp>
#include <strata/queueing/exact/birth_death.hpp>
#include <strata/queueing/exact/solution.hpp>

namespace strata {
namespace {

/// One class at the station.
struct Demand {
    const ClassSpec& kind;
    const Distribution& service;

    double rate() const { return 1 / kind.gaps.mean; }
    double load() const { return rate() * service.mean; }
};

class StationSolver {
public:
    explicit StationSolver(const NetworkSpec& spec)
        : spec_(spec), station_(spec.stations[0]), discipline_(station_.discipline) {
        for (std::size_t i = 0; i < spec.classes.size(); ++i) {
            const Demand& demand =
                demands_.emplace_back(Demand{spec.classes[i], *spec.service(0, i)});
            rate_ += demand.rate();
            offered_ += demand.load();
        }
    }

    Solution solve() {
        if (station_.balk || station_.patience || !all([](const Demand& each) {
                return each.kind.gaps.is_renewal() && each.service.is_renewal() &&
                       each.kind.count == 0 && each.kind.gaps.mean > 0 && each.service.mean > 0 &&
                       std::isfinite(each.load());
            })) {
            return {};
        }
        const bool one = demands_.size() == 1;
        const bool open = all([](const Demand& each) { return !each.kind.closed(); });
        const bool poisson =
            all([](const Demand& each) { return each.kind.gaps.is_exponential(); });
        const bool memoryless = one && demands_[0].service.is_exponential() && !discipline_.by_size;
        const bool never_waits =
            std::min(station_.capacity, open || !one ? unlimited : demands_[0].kind.population) <=
            station_.servers;
        const bool single = open && station_.servers == 1 && station_.capacity == unlimited;
        if (one && poisson && (memoryless || discipline_.shares || never_waits)) {
            return birth_death(memoryless, never_waits);
        }
        if (!open || station_.capacity != unlimited) {
            return {};
        }
        if (single && poisson && !discipline_.by_size && !discipline_.slices) {
            return general_service();
        }
        if (single && memoryless) {
            return general_arrivals();
        }
        if (never_waits ||
            (one && demands_[0].kind.gaps.is_constant() && demands_[0].service.is_constant())) {
            add_means("", 0, rate_, offered_);
            return {"no customer ever waits", flows()};
        }
        return {"the utilization law; theory has no more for this queue", flows()};
    }

private:
    template <class Test>
    bool all(Test test) const {
        return std::all_of(demands_.begin(), demands_.end(), test);
    }

    /// Adds what holds for any stable station that loses nobody.
    ExactValues flows() {
        values_.insert(
            {{"throughput", rate_},
             {"utilization", station_.servers == unlimited ? 0 : offered_ / station_.servers},
             {"loss_probability", 0}});
        if (station_.servers == 1) {
            values_["in_system.probability.0"] = 1 - offered_;
        }
        return values_;
    }

    void add_means(const std::string& prefix, double wait, double rate, double load) {
        values_.insert({{prefix + "wait.mean", wait},
                        {prefix + "response.mean", wait + load / rate},
                        {prefix + "in_queue.mean", rate * wait},
                        {prefix + "in_system.mean", rate * wait + load},
                        {prefix + "throughput", rate},
                        {prefix + "loss_probability", 0}});
    }

    bool in_arrival_order() const {
        return discipline_.is_fifo() || (discipline_.by_priority && demands_.size() == 1);
    }

    /// Under PS, and where nobody waits, the number present depends only on the mean service time.
    Solution birth_death(bool memoryless, bool never_waits) const {
        const Demand& demand = demands_[0];
        const BirthDeath queue{
            .arrival_rate = demand.rate(),
            .service_rate = 1 / demand.service.mean,
            .servers = station_.servers,
            .capacity = station_.capacity,
            .population = demand.kind.closed() ? demand.kind.population : unlimited,
            .waits_only_if_all_busy =
                never_waits || discipline_.runs_to_end() || in_arrival_order(),
            .first_come_first_served = memoryless && (never_waits || in_arrival_order()),
            .listed_states = spec_.listed_states,
            .threshold = spec_.threshold};
        return {"the balance equations of a birth-death chain", queue.solve()};
    }

    /// Solves M/G/1 by Pollaczek and Khinchine's formula, and Cobham's for priorities.
    Solution general_service() {
        double waiting = 0;
        for (const Demand& demand : demands_) {
            double higher = 0;
            double level = 0;
            double residual = 0;
            for (const Demand& other : demands_) {
                const int order =
                    discipline_.by_priority ? other.kind.priority - demand.kind.priority : 0;
                higher += order < 0 ? other.load() : 0;
                level += order <= 0 ? other.load() : 0;
                residual += order <= 0 || !discipline_.preempts
                                ? other.rate() * other.service.second_moment() / 2
                                : 0;
            }
            const double slowed_by = discipline_.shares     ? offered_
                                     : discipline_.preempts ? higher
                                                            : 0;
            const double wait = (discipline_.shares ? 0 : residual / ((1 - higher) * (1 - level))) +
                                demand.service.mean * slowed_by / (1 - slowed_by);
            waiting += demand.rate() * wait;
            add_means(demand.kind.name + ".", wait, demand.rate(), demand.load());
            values_[demand.kind.name + ".utilization"] = demand.load();
        }
        add_means("", waiting / rate_, rate_, offered_);
        if (discipline_.runs_to_end()) {
            values_["wait.probability"] = offered_;
        }
        if (!std::isfinite(waiting)) {
            std::erase_if(values_, [](const auto& each) { return !std::isfinite(each.second); });
            return {"the Pollaczek-Khinchine formula, by which the mean wait is infinite", flows()};
        }
        return {discipline_.shares ? "processor sharing"
                : discipline_.by_priority && demands_.size() > 1
                    ? "the M/G/1 priority formulas"
                    : "the Pollaczek-Khinchine formula",
                flows()};
    }

    /// In G/M/1 an arrival finds a geometric number present, whose ratio s solves s = A*(mu (1 -
    /// s)). A* is the Laplace transform of the time between arrivals.
    Solution general_arrivals() {
        const Distribution& gaps = demands_[0].kind.gaps;
        const double mu = 1 / demands_[0].service.mean;
        const double sigma = find_root(
            [&](double s) { return (1 - gaps.laplace(mu * (1 - s))) / (1 - s) - 1; }, 0, 1 - 1e-7);
        const double drain = mu * (1 - sigma);
        add_means("", sigma / drain, rate_, offered_);
        add_states(
            spec_.listed_states,
            [&](std::size_t n) {
                return n == 0 ? 1 - offered_ : offered_ * (1 - sigma) * std::pow(sigma, n - 1);
            },
            values_);
        if (discipline_.runs_to_end() || in_arrival_order()) {
            values_["wait.probability"] = sigma;
        }
        if (in_arrival_order()) {
            add_quantiles(
                "wait", [&](double t) { return sigma * std::exp(-drain * t); }, 1 / drain, values_);
            add_quantiles(
                "response", [&](double t) { return std::exp(-drain * t); }, 1 / drain, values_);
            values_["response.share_over"] = std::exp(-drain * spec_.threshold.value_or(0));
        }
        return {"the root of the G/M/1 equation", flows()};
    }

    const NetworkSpec& spec_;
    const StationSpec& station_;
    const Discipline& discipline_;
    std::vector<Demand> demands_;
    double rate_ = 0;
    double offered_ = 0;
    ExactValues values_;
};

} // namespace

Solution solve_station(const NetworkSpec& spec) {
    return StationSolver(spec).solve();
}

} // namespace strata
