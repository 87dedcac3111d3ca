#include <strata/queueing/exact/birth_death.hpp>
#include <strata/queueing/exact/product_form.hpp>
#include <strata/queueing/exact/solution.hpp>

namespace strata {
namespace {

/// Sums over the classes at a station, or in the whole network.
struct Sums {
    double throughput = 0;
    double present = 0;
    double busy = 0;

    void add(const Sums& other) {
        throughput += other.throughput;
        present += other.present;
        busy += other.busy;
    }

    void put(const std::string& prefix, std::uint32_t servers, ExactValues& values) const {
        const double waiting = present - busy < 1e-12 * present ? 0 : present - busy;
        if (throughput > 0) {
            values.insert({{prefix + "throughput", throughput},
                           {prefix + "in_system.mean", present},
                           {prefix + "in_queue.mean", waiting},
                           {prefix + "response.mean", present / throughput},
                           {prefix + "wait.mean", waiting / throughput},
                           {prefix + "utilization", servers == unlimited ? 0 : busy / servers},
                           {prefix + "loss_probability", 0}});
        }
    }
};

/// The networks of Baskett, Chandy, Muntz and Palacios, of which Jackson's are the open ones.
class BcmpSolver {
public:
    BcmpSolver(const NetworkSpec& spec, const Traffic& traffic) : spec_(spec), traffic_(traffic) {}

    Solution solve() {
        if (!applies()) {
            return {};
        }
        const ProductForm network = demands();
        const bool single = std::all_of(network.centres.begin(), network.centres.end(),
                                        [](const auto& centre) { return centre.servers == 1; });
        const bool open = network.populations.empty();
        const auto means = open     ? jackson(network)
                           : single ? mean_value_analysis(network)
                                    : convolution(network);
        if (!means) {
            return {};
        }
        add_means(network, *means);
        return {open     ? "Jackson's theorem"
                : single ? "mean value analysis"
                         : "the convolution algorithm",
                values_};
    }

private:
    bool visits(std::size_t station, std::size_t kind) const {
        return traffic_.classes[kind].reaches[station];
    }
    double demand(std::size_t station, std::size_t kind) const {
        return visits(station, kind)
                   ? traffic_.classes[kind].visits[station] * spec_.service(station, kind)->mean
                   : 0;
    }

    bool applies() const {
        const auto by_chance = [](const Route& route) {
            return route.rule == Route::Rule::random || route.targets.size() == 1;
        };
        bool holds = !traffic_.forks;
        for (std::size_t kind = 0; kind < spec_.classes.size(); ++kind) {
            const ClassSpec& each = spec_.classes[kind];
            holds &= each.count == 0 && by_chance(each.entry) &&
                     !traffic_.classes[kind].visits.empty() &&
                     (each.closed() ? each.gaps.is_renewal() && each.gaps.mean < forever
                                    : each.gaps.is_exponential());
        }
        for (std::size_t i = 0; holds && i < spec_.stations.size(); ++i) {
            const StationSpec& station = spec_.stations[i];
            const bool any_service = station.servers == unlimited || station.discipline.shares;
            const ClassSpec* first = nullptr;
            double mean = 0;
            for (std::size_t kind = 0; holds && kind < spec_.classes.size(); ++kind) {
                if (!visits(i, kind)) {
                    continue;
                }
                if (station.joins) {
                    return false;
                }
                const Distribution& service = *spec_.service(i, kind);
                mean = first == nullptr ? service.mean : mean;
                first = first == nullptr ? &spec_.classes[kind] : first;
                const bool alike = service.is_exponential() &&
                                   std::abs(service.mean / mean - 1) < 1e-12 &&
                                   !station.discipline.by_size &&
                                   (!station.discipline.by_priority ||
                                    spec_.classes[kind].priority == first->priority);
                holds = station.lossless() && by_chance(spec_.route(i, kind)) &&
                        service.is_renewal() && service.mean < forever && (any_service || alike);
            }
        }
        return holds;
    }

    ProductForm demands() {
        ProductForm network;
        for (const ClassSpec& kind : spec_.classes) {
            if (kind.closed()) {
                network.populations.push_back(kind.population);
                network.delays.push_back(kind.gaps.mean);
            }
        }
        for (std::size_t i = 0; i < spec_.stations.size(); ++i) {
            ProductForm::Centre centre{spec_.stations[i].servers};
            for (std::size_t kind = 0; kind < spec_.classes.size(); ++kind) {
                if (spec_.classes[kind].closed()) {
                    network.delays[centre.demands.size()] +=
                        centre.servers == unlimited ? demand(i, kind) : 0;
                    centre.demands.push_back(demand(i, kind));
                } else {
                    centre.open_load += demand(i, kind) / spec_.classes[kind].gaps.mean;
                }
            }
            if (centre.servers != unlimited) {
                network.centres.push_back(std::move(centre));
                centre_stations_.push_back(i);
            }
        }
        return network;
    }

    /// By Jackson's theorem, each station behaves as an M/M/c queue of its own.
    std::optional<ProductForm::Means> jackson(const ProductForm& network) {
        ProductForm::Means means;
        for (std::size_t k = 0; k < network.centres.size(); ++k) {
            const std::size_t i = centre_stations_[k];
            const Discipline& discipline = spec_.stations[i].discipline;
            double rate = 0;
            for (std::size_t kind = 0; kind < spec_.classes.size(); ++kind) {
                rate += traffic_.classes[kind].visits[i] / spec_.classes[kind].gaps.mean;
            }
            const double load = network.centres[k].open_load;
            ExactValues own = load <= 0
                                  ? ExactValues{}
                                  : BirthDeath{.arrival_rate = rate,
                                               .service_rate = rate / load,
                                               .servers = network.centres[k].servers,
                                               .waits_only_if_all_busy = discipline.runs_to_end(),
                                               .first_come_first_served = discipline.is_fifo(),
                                               .threshold = spec_.threshold}
                                        .solve();
            for (const auto& [name, value] : own) {
                values_[spec_.prefix(i) + name] = value;
            }
            means.open_present.push_back(own["in_system.mean"]);
        }
        return means;
    }

    void add_means(const ProductForm& network, const ProductForm::Means& means) {
        std::vector<Sums> stations(spec_.stations.size());
        Sums whole;
        for (std::size_t kind = 0, r = 0; kind < spec_.classes.size();
             r += spec_.classes[kind++].closed() ? 1 : 0) {
            const ClassSpec& each = spec_.classes[kind];
            const double throughput = each.closed() ? means.throughputs[r] : 1 / each.gaps.mean;
            Sums of_class{throughput};
            for (std::size_t i = 0, k = 0; i < spec_.stations.size();
                 k += spec_.stations[i++].servers == unlimited ? 0 : 1) {
                if (!visits(i, kind)) {
                    continue;
                }
                const std::uint32_t servers = spec_.stations[i].servers;
                const double busy = throughput * demand(i, kind);
                const double present =
                    servers == unlimited || busy == 0 ? busy
                    : each.closed()                   ? means.present[k][r]
                                    : means.open_present[k] * busy / network.centres[k].open_load;
                const Sums here{throughput * traffic_.classes[kind].visits[i], present, busy};
                here.put(spec_.prefix(i) + each.name + ".", servers, values_);
                stations[i].add(here);
                of_class.add({0, present, busy});
            }
            if (!spec_.lone) {
                of_class.put(each.name + ".", unlimited, values_);
            }
            whole.add(of_class);
        }
        for (std::size_t i = 0; i < stations.size(); ++i) {
            stations[i].put(spec_.prefix(i), spec_.stations[i].servers, values_);
        }
        whole.put("", unlimited, values_);
    }

    const NetworkSpec& spec_;
    const Traffic& traffic_;
    std::vector<std::size_t> centre_stations_;
    ExactValues values_;
};

/// Solves Poisson arrivals that fork to two identical M/M/1 queues, by Flatto and Hahn's result.
Solution two_way_fork(const NetworkSpec& spec) {
    const ClassSpec& kind = spec.classes[0];
    const std::vector<std::uint32_t>& pair = kind.entry.targets;
    if (spec.classes.size() != 1 || kind.closed() || kind.count > 0 ||
        !kind.gaps.is_exponential() || kind.entry.rule != Route::Rule::fork || pair.size() != 2 ||
        pair[0] == pair[1]) {
        return {};
    }
    const double rate = 1 / kind.gaps.mean;
    Solution solution{"Flatto and Hahn's result for a fork in two"};
    for (const std::uint32_t i : pair) {
        const StationSpec& station = spec.stations[i];
        const Route& route = spec.route(i, 0);
        const std::uint32_t next = route.targets[0];
        if (station.joins || station.servers != 1 || !station.lossless() ||
            !station.discipline.is_fifo() || !spec.service(i, 0)->is_exponential() ||
            spec.service(i, 0)->mean != spec.service(pair[0], 0)->mean ||
            route.targets.size() != 1 ||
            (next != outside && !(spec.stations[next].joins && spec.route(next, 0).leaves()))) {
            return {};
        }
        for (const auto& [name, value] : BirthDeath{rate, 1 / spec.service(i, 0)->mean}.solve()) {
            solution.values[spec.prefix(i) + name] = value;
        }
    }
    const double service = spec.service(pair[0], 0)->mean;
    const double response = (12 - rate * service) / (8 * (1 / service - rate));
    solution.values.insert({{"response.mean", response},
                            {"in_system.mean", rate * response},
                            {"throughput", rate},
                            {"loss_probability", 0}});
    return solution;
}

} // namespace

Solution solve(const NetworkSpec& spec, const Traffic& traffic) {
    if (std::count(traffic.overloaded.begin(), traffic.overloaded.end(), true) > 0) {
        return {};
    }
    if (Solution forked = two_way_fork(spec); !forked.values.empty()) {
        return forked;
    }
    bool alone = spec.stations.size() == 1 && !spec.stations[0].joins && !traffic.forks;
    for (std::size_t kind = 0; kind < spec.classes.size(); ++kind) {
        alone &= spec.route(0, kind).leaves();
    }
    Solution solution = alone ? solve_station(spec) : Solution{};
    for (const auto& [name, value] : ExactValues(solution.values)) {
        solution.values[spec.prefix(0) + name] = value;
    }
    if (!solution.values.contains("response.mean")) {
        Solution separable = BcmpSolver(spec, traffic).solve();
        solution = separable.values.empty() ? std::move(solution) : std::move(separable);
    }
    return solution.values.empty() ? Solution{} : solution;
}

} // namespace strata
