#include <strata/kernel/error.hpp>
#include <strata/kernel/variates/tails.hpp>
#include <strata/queueing/network/heavy_tails.hpp>

#include <fmt/core.h>

#include <span>
#include <unordered_map>

namespace strata {
namespace {

/// The classes that are served at a station.
std::vector<std::size_t> classes_at(const NetworkSpec& spec, const Traffic& traffic,
                                    std::size_t station) {
    std::vector<std::size_t> kinds;
    for (std::size_t kind = 0; kind < spec.classes.size(); ++kind) {
        if (traffic.classes[kind].reaches[station] && !spec.stations[station].joins) {
            kinds.push_back(kind);
        }
    }
    return kinds;
}

/// The order of the service time's moment on which the mean wait depends, if `busy` servers are
/// busy on average.
///
/// A service of length x holds up a number of customers in proportion to x, each for a time in
/// proportion to x, so at one server the order is 2. With several servers the queue grows only
/// while all the spare ones are held by long services at once, and the order is 1 + 1 / spare
/// (Scheller-Wolf and Vesilo). It is 1 if the queue cannot grow, or if short services pass long
/// ones.
double deciding_order(const NetworkSpec& spec, const Traffic& traffic, const Plan& plan,
                      std::size_t index, double busy) {
    const StationSpec& station = spec.stations[index];
    const Discipline& discipline = station.discipline;
    const bool open = std::ranges::any_of(classes_at(spec, traffic, index), [&](std::size_t kind) {
        return !spec.classes[kind].closed();
    });
    if (plan.terminating || !open || !station.lossless() || station.servers == unlimited ||
        discipline.shares || discipline.slices || (discipline.preempts && discipline.by_size)) {
        return 1;
    }
    return 1 + 1 / std::max(1.0, station.servers - std::floor(busy));
}

/// A run that ends at a set time counts only the services that fit into it.
bool cuts_off_tails(const Plan& plan) {
    return plan.terminating && plan.until > 0;
}

/// Adds the means of one class at one station, and those of which they are a part.
void add_infinite(const NetworkSpec& spec, std::size_t station, std::size_t kind,
                  std::span<const char* const> endings, std::set<std::string>& names) {
    const std::string own = spec.classes[kind].name + ".";
    for (const std::string& prefix :
         {std::string(), own, spec.prefix(station), spec.prefix(station) + own}) {
        for (const char* const ending : endings) {
            names.insert(prefix + ending);
        }
    }
}

/// Compares the unseen parts of a network's distributions with the intervals of its run.
class TailCheck {
public:
    TailCheck(const NetworkSpec& spec, const Traffic& traffic, const Plan& plan,
              const Findings& findings)
        : spec_(spec), traffic_(traffic), plan_(plan),
          replications_(static_cast<double>(findings.replications)) {
        for (const Estimate& estimate : findings.estimates) {
            estimates_.emplace(estimate.name, &estimate);
        }
    }

    std::string of_service(std::size_t station) const {
        const std::string prefix = spec_.prefix(station);
        const std::vector<std::size_t> kinds = classes_at(spec_, traffic_, station);
        const double order =
            deciding_order(spec_, traffic_, plan_, station,
                           number(prefix + "utilization") * spec_.stations[station].servers);
        // Classes with no service time of their own share one distribution. They are listed in the
        // order of the classes, so that the sums do not depend on addresses.
        std::vector<std::pair<const Distribution*, double>> draws;
        for (const std::size_t kind : kinds) {
            const Distribution* const service = spec_.service(station, kind);
            auto found = std::ranges::find(draws, service, &decltype(draws)::value_type::first);
            found = found == draws.end() ? draws.emplace(found, service, 0) : found;
            found->second += replications_ * number(prefix + "completions") * share(prefix, kind);
        }
        const Distribution* worst = nullptr;
        double most = 0;
        double unseen = 0;
        double whole = 0;
        for (const auto& [service, count] : draws) {
            const double part = count * unseen_part(*service, order, count);
            worst = part > most ? service : worst;
            most = std::max(most, part);
            unseen += part;
            whole += count > 0 ? count * moment_of(*service, order) : 0;
        }
        return worst == nullptr ? ""
                                : judge(*worst, unseen / whole,
                                        prefix + (order > 1 ? "wait.mean" : "response.mean"));
    }

    std::string of_arrivals(std::size_t kind) const {
        const Distribution& gaps = spec_.classes[kind].gaps;
        const double count = replications_ * number("arrivals") * share("", kind);
        return plan_.terminating
                   ? ""
                   : judge(gaps, unseen_part(gaps, 1, count) / gaps.mean,
                           (spec_.classes.size() > 1 ? spec_.classes[kind].name + "." : "") +
                               "throughput");
    }

private:
    double number(const std::string& name) const {
        const auto found = estimates_.find(name);
        return found == estimates_.end() ? 0 : found->second->number();
    }

    /// A class's share of the customers at the station with this prefix.
    double share(const std::string& prefix, std::size_t kind) const {
        const double all = number(prefix + "throughput");
        return spec_.classes.size() == 1 || all == 0
                   ? 1
                   : number(prefix + spec_.classes[kind].name + ".throughput") / all;
    }

    /// The checks of a run's length are enough for an exponential tail, and a handful of draws
    /// says nothing about any tail.
    static double unseen_part(const Distribution& time, double order, double count) {
        return time.is_exponential() || count < 100 ? 0 : unseen_moment(time, order, count);
    }

    /// A bias of a quarter of the half-width is half a standard error, which by itself takes a 95%
    /// interval down to 92%. With an infinite variance, averages are not normally distributed in a
    /// run of any length.
    std::string judge(const Distribution& time, double unseen, const std::string& name) const {
        constexpr double tolerated = 0.25;
        const auto found = estimates_.find(name);
        if (found == estimates_.end() || found->second->half_width() == 0) {
            return "";
        }
        if (has_infinite_moment(time, 2)) {
            return fmt::format("{} has an infinite variance, so the interval of {} cannot be "
                               "trusted in a run of any length",
                               quote(time.text), name);
        }
        if (!(unseen * found->second->number() > tolerated * found->second->half_width())) {
            return "";
        }
        return fmt::format("the tail of {} is too heavy for this run: about {:.2g}% of {} is due "
                           "to values too rare to be seen in it, which the interval does not allow "
                           "for; run many more customers",
                           quote(time.text), std::min(99.0, 100 * unseen), name);
    }

    const NetworkSpec& spec_;
    const Traffic& traffic_;
    const Plan& plan_;
    double replications_;
    std::unordered_map<std::string_view, const Estimate*> estimates_;
};

} // namespace

InfiniteMeans find_infinite_means(const NetworkSpec& spec, const Traffic& traffic,
                                  const Plan& plan) {
    static constexpr std::array endings{"response.mean", "response.sd",    "wait.mean",
                                        "wait.sd",       "in_system.mean", "in_queue.mean"};
    InfiniteMeans infinite;
    for (std::size_t i = 0; i < spec.stations.size() && !cuts_off_tails(plan); ++i) {
        const StationSpec& station = spec.stations[i];
        const std::vector<std::size_t> kinds = classes_at(spec, traffic, i);
        // With several servers, the order is proven only for FIFO.
        const double busy =
            station.discipline.is_fifo() ? traffic.loads[i].value_or(0) * station.servers : 0;
        const double order = deciding_order(spec, traffic, plan, i, busy);
        for (const std::size_t cause : kinds) {
            const Distribution& service = *spec.service(i, cause);
            if (!has_infinite_moment(service, order)) {
                continue;
            }
            const bool waits = std::isfinite(service.mean);
            add_infinite(spec, i, cause, std::span(endings).first(2), infinite.names);
            for (const std::size_t kind : kinds) {
                const bool passes = station.discipline.preempts &&
                                    spec.classes[kind].priority < spec.classes[cause].priority;
                if (waits && !passes && !spec.classes[kind].closed()) {
                    add_infinite(spec, i, kind, endings, infinite.names);
                }
            }
            if (infinite.warning.empty()) {
                infinite.warning =
                    fmt::format("the mean {} at {} is infinite, since the service time {} has an "
                                "infinite {}; the average of a run grows with its length, and the "
                                "intervals of the other figures cannot be trusted",
                                waits ? "wait" : "response", spec.title(i), quote(service.text),
                                waits ? "variance" : "mean");
            }
        }
    }
    return infinite;
}

std::string heavy_tail_warning(const NetworkSpec& spec, const Traffic& traffic, const Plan& plan,
                               const Findings& findings) {
    const auto suspect = [](const Distribution* time) {
        return time != nullptr && time->is_renewal() && !time->exponential && !time->is_constant();
    };
    std::optional<TailCheck> check; // made only if needed, since it indexes every statistic
    const auto checker = [&]() -> const TailCheck& {
        return check ? *check : check.emplace(spec, traffic, plan, findings);
    };
    std::string warning;
    for (std::size_t i = 0; i < spec.stations.size() && warning.empty(); ++i) {
        if (!cuts_off_tails(plan) &&
            std::ranges::any_of(classes_at(spec, traffic, i),
                                [&](std::size_t kind) { return suspect(spec.service(i, kind)); })) {
            warning = checker().of_service(i);
        }
    }
    for (std::size_t kind = 0; kind < spec.classes.size() && warning.empty(); ++kind) {
        if (suspect(&spec.classes[kind].gaps)) {
            warning = checker().of_arrivals(kind);
        }
    }
    return warning;
}

} // namespace strata
