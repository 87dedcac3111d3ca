// The names and meanings of a network's statistics, and its verdict on overload.
#include <strata/queueing/network/network.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

template <class Object, class Number>
Measures::Total reading(const Object& object, Number (Object::*method)() const) {
    return [&object, method] { return static_cast<double>((object.*method)()); };
}

} // namespace

void Network::register_measures() {
    if (!spec_.lone) {
        register_counts("", network_counts_, !traffic_.forks);
        measures.mean({"in_system.mean", "customers", "mean number in the network, over time"},
                      in_network_);
        for (std::size_t kind = 0; kind < network_counts_.classes.size(); ++kind) {
            register_class(spec_.classes[kind].name + ".", network_counts_.classes[kind],
                           !traffic_.forks);
        }
    }
    for (std::size_t index = 0; index < stations_.size(); ++index) {
        if (!spec_.stations[index].joins) {
            register_station(index);
        }
    }
    measures.value({"clock", "time", "simulated time at the end of the run"},
                   reading(sim, &Simulation::now));
    measures.count({"events", "events", "events that were simulated"},
                   [this] { return static_cast<double>(sim.events_run() - idle_events_); });
}

void Network::register_counts(const std::string& prefix, const Counts& counts, bool with_waits) {
    const Label response{prefix + "response", "time",
                         "time from a served customer's arrival to its departure"};
    measures.summary(response, counts.response);
    measures.quantiles(response, counts.response_histogram);
    const Measures::Total served = reading(counts.response, &Tally::count);
    const Measures::Total lost = reading(counts, &Counts::losses);
    if (spec_.threshold) {
        measures.share({prefix + "response.share_over", "share",
                        "served customers whose response time was response.threshold or more"},
                       Measures::of(counts.over_threshold), served);
    }
    if (with_waits) {
        const Label wait{prefix + "wait", "time", "response time less service time"};
        measures.summary(wait, counts.wait);
        if (spec_.lone) {
            measures.quantiles(wait, counts.wait_histogram);
        }
        measures.share({prefix + "wait.probability", "share", "served customers who had to wait"},
                       Measures::of(counts.waited), reading(counts.wait, &Tally::count));
        measures.count({prefix + "wait.count", "customers", "customers whose wait is known"},
                       reading(counts.wait, &Tally::count));
    }
    measures.mean({prefix + "throughput", "customers/time", "customers served per unit of time"},
                  served, measures.time());
    measures.share(
        {prefix + "loss_probability", "share", "arrivals who were refused, balked or reneged"},
        lost, Measures::of(counts.arrivals));
    measures.count({prefix + "arrivals", "customers", "arrivals in the whole run"},
                   Measures::of(counts.arrivals));
    measures.count({prefix + "completions", "customers", "customers served in the whole run"},
                   served);
    measures.count({prefix + "losses", "customers", "customers lost in the whole run"}, lost);
    measures.count(
        {prefix + "unfinished", "customers", "customers still present at the end"}, [&counts] {
            return static_cast<double>(counts.arrivals - counts.response.count() - counts.losses());
        });
}

void Network::register_station(std::size_t index) {
    const Station& station = *stations_[index];
    const Occupancy& occupancy = station.occupancy;
    const Counts& counts = station.counts;
    const std::string prefix = spec_.prefix(index);
    const bool limited = station.spec.servers != unlimited;
    const Measures::Total server_time = measures.time(station.spec.servers);
    register_counts(prefix, counts, true);
    measures.mean({prefix + "in_system.mean", "customers", "mean number present, over time"},
                  reading(occupancy, &Occupancy::present_area), measures.time());
    measures.maximum({prefix + "in_system.max", "customers", "largest number present"},
                     reading(occupancy, &Occupancy::most_present));
    measures.mean({prefix + "in_queue.mean", "customers", "mean number waiting, over time"},
                  reading(occupancy, &Occupancy::waiting_area), measures.time());
    measures.maximum({prefix + "in_queue.max", "customers", "largest number waiting"},
                     reading(occupancy, &Occupancy::most_waiting));
    measures.share(
        {prefix + "utilization", "share",
         "share of a server's time spent serving; 0 with unlimited servers"},
        limited ? reading(occupancy, &Occupancy::busy_area) : [] { return 0.0; }, server_time);
    if (station.may_block && limited) {
        measures.share({prefix + "blocked", "share", "share of a server's time spent blocked"},
                       reading(occupancy, &Occupancy::blocked_area), server_time);
    }
    if (station.balk != nullptr) {
        measures.share({prefix + "balk_probability", "share", "arrivals who balked"},
                       Measures::of(counts.balked), Measures::of(counts.arrivals));
    }
    if (station.patience != nullptr) {
        measures.share({prefix + "renege_probability", "share", "arrivals who reneged"},
                       Measures::of(counts.reneged), Measures::of(counts.arrivals));
    }
    for (std::size_t kind = 0; kind < counts.classes.size(); ++kind) {
        if (traffic_.classes[kind].reaches[index]) {
            const std::string own = prefix + spec_.classes[kind].name + ".";
            register_class(own, counts.classes[kind], true);
            if (limited) {
                measures.share({own + "utilization", "share",
                                "share of a server's time spent on the class's finished services"},
                               Measures::of(counts.classes[kind].work), server_time);
            }
        }
    }
    const auto listed = static_cast<std::int64_t>(spec_.listed_states);
    for (std::int64_t state = 0; listed > 0 && state <= listed; ++state) {
        measures.share(
            {"in_system.probability." + (state < listed ? std::to_string(state) : "more"), "share",
             "share of the time with this number present"},
            [&occupancy, state] { return occupancy.time_with(state); }, measures.time());
    }
}

void Network::register_class(const std::string& prefix, const ClassCounts& counts,
                             bool with_waits) {
    measures.mean({prefix + "response.mean", "time", "the class's mean response time"},
                  counts.response);
    if (with_waits) {
        measures.mean({prefix + "wait.mean", "time", "the class's mean wait"}, counts.wait);
    }
    measures.mean({prefix + "in_system.mean", "customers", "the class's mean number present"},
                  counts.present);
    measures.mean(
        {prefix + "throughput", "customers/time", "the class's customers served per unit of time"},
        reading(counts.response, &Tally::count), measures.time());
    measures.share({prefix + "loss_probability", "share", "the class's arrivals who were lost"},
                   Measures::of(counts.losses), Measures::of(counts.arrivals));
}

/// Where the routes do not give a station's load, it is measured as the arrival rate times the mean
/// time for which a server is held. A measured load can exceed 1 by chance, so the queue must also
/// be long.
std::string Network::overload() const {
    constexpr std::int64_t long_queue = 100;
    std::int64_t closed = 0;
    for (const ClassSpec& kind : spec_.classes) {
        closed += kind.population * (traffic_.forks ? std::ssize(stations_) : 1);
    }
    std::string text;
    for (std::size_t index = 0; index < stations_.size(); ++index) {
        const Station& station = *stations_[index];
        const Occupancy& occupancy = station.occupancy;
        const double measured =
            (occupancy.busy_area() + occupancy.blocked_area()) /
            (sim.now() * station.spec.servers) *
            ratio(station.counts.arrivals, std::max<Counter>(1, station.counts.response.count()));
        const bool known = traffic_.loads[index] && !station.may_block;
        if (traffic_.overloaded[index]) {
            text += fmt::format("{} is overloaded, with a load of {:.2f}; ", spec_.title(index),
                                *traffic_.loads[index]);
        } else if (!known && station.lossless && measured >= 1 &&
                   occupancy.waiting() >= long_queue + closed) {
            text += fmt::format("{} is overloaded, with a measured load of {:.2f}; ",
                                spec_.title(index), measured);
        }
    }
    if (text.empty() && jobs_in_use_ > most_jobs_) {
        text = "the model is overloaded, or needs a higher run.most_present; ";
    }
    return text.empty() ? text
                        : text + "the queue grows without bound, and there is no steady state";
}

} // namespace strata
