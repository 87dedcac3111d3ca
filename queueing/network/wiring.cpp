// Builds a network from its description, and shows it to observers.
#include <strata/queueing/network/network.hpp>

#include <numeric>

namespace strata {

Network::Router::Router(const Route& given, Stream own)
    : route(given), cumulative(given.chances.size()), stream(std::move(own)) {
    std::partial_sum(given.chances.begin(), given.chances.end(), cumulative.begin());
}

Network::Station::Station(Network& network, std::size_t index, const Streams& streams)
    : spec(network.spec_.stations[index]),
      occupancy(network.sim, spec.servers, network.spec_.listed_states),
      servers(network.sim, network, spec.servers, spec.discipline, spec.quantum,
              streams(network.spec_.prefix(index) + "order")),
      lossless(spec.lossless()), joins(spec.joins) {}

Network::Network(const NetworkSpec& spec, const Traffic& traffic, const Streams& streams,
                 std::vector<NetworkObserver*> observers)
    : spec_(spec), traffic_(traffic), observers_(std::move(observers)),
      most_jobs_(spec.most_present) {
    if (spec.classes.size() > 1) {
        network_counts_.classes.assign(spec.classes.size(), ClassCounts(sim));
    }
    for (std::size_t index = 0; index < spec.stations.size(); ++index) {
        wire(index, streams);
    }
    for (const ClassSpec& kind : spec.classes) {
        const std::string prefix = spec.classes.size() == 1 ? "" : kind.name + ".";
        Source& source = sources_.emplace_back(
            Source{variate(kind.gaps, streams(prefix + "arrivals")),
                   &routers_.emplace_back(kind.entry, streams(prefix + "entry")),
                   kind.count == 0 ? ~std::uint64_t{0} : kind.count, kind.priority, kind.closed()});
        most_jobs_ += kind.population;
        for (std::uint32_t i = 0; i < std::max(kind.population, 1U); ++i) {
            schedule_arrival(static_cast<std::uint32_t>(sources_.size() - 1),
                             kind.first ? *kind.first : (*source.gaps)());
        }
    }
    register_measures();
    for (NetworkObserver* const observer : observers_) {
        observer->on_start(*this);
    }
}

Variate* Network::variate(const std::optional<Distribution>& distribution, Stream stream) {
    return distribution ? &variates_.emplace_back(*distribution, std::move(stream)) : nullptr;
}

void Network::wire(std::size_t index, const Streams& streams) {
    Station& station = *stations_.emplace_back(std::make_unique<Station>(*this, index, streams));
    const std::string prefix = spec_.prefix(index);
    const Station::Visit usual{
        variate(station.spec.service, streams(prefix + "service")),
        &routers_.emplace_back(station.spec.route, streams(prefix + "route"))};
    station.balk = variate(station.spec.balk, streams(prefix + "balk"));
    station.patience = variate(station.spec.patience, streams(prefix + "patience"));
    station.counts.classes = network_counts_.classes;
    for (std::size_t kind = 0; kind < spec_.classes.size(); ++kind) {
        Station::Visit& visit = station.visits.emplace_back(usual);
        const ClassSpec::StationOverride* const own = spec_.override_at(index, kind);
        const std::string own_prefix = prefix + spec_.classes[kind].name;
        if (own != nullptr && own->service) {
            visit.service = variate(own->service, streams(own_prefix + ".service"));
        }
        if (own != nullptr && own->route) {
            visit.router = &routers_.emplace_back(*own->route, streams(own_prefix + ".route"));
        }
        station.is_last &= visit.router->route.leaves();
        for (const std::uint32_t to : visit.router->route.targets) {
            station.may_block |= to != outside && spec_.stations[to].blocks;
        }
    }
    station.wait_known_at_start = station.spec.discipline.runs_to_end() && !station.may_block;
}

void Network::quantum_ended(Task& task) {
    const Job& job = static_cast<Job&>(task);
    notify(NetworkEvent::Kind::quantum, job.number, job.station);
}

std::vector<NetworkEvent> Network::event_list(std::size_t most) const {
    std::vector<NetworkEvent> events;
    for (const Job& job : jobs_.all()) {
        if (job.running && job.ends != forever) {
            events.push_back({job.ends,
                              job.servers->in_last_turn(job) ? NetworkEvent::Kind::departure
                                                             : NetworkEvent::Kind::quantum,
                              job.number, job.station});
        } else if (job.renege_time != forever) {
            events.push_back(
                {job.renege_time, NetworkEvent::Kind::renege, job.number, job.station});
        }
    }
    for (const Source& source : sources_) {
        auto time = source.due.begin();
        for (std::size_t i = 0; i < std::min(most, source.due.size()); ++i) {
            events.push_back({*time++, NetworkEvent::Kind::arrival});
        }
    }
    std::stable_sort(events.begin(), events.end(),
                     [](const NetworkEvent& a, const NetworkEvent& b) { return a.time < b.time; });
    events.resize(std::min(most, events.size()));
    return events;
}

} // namespace strata
