#include <strata/experiments/models/network_observers.hpp>
#include <strata/experiments/results/numbers.hpp>
#include <strata/kernel/quantity.hpp>

#include <fmt/core.h>

namespace strata {

HandTables::HandTables(const NetworkSpec& spec)
    : spec_(spec), events_{"events", {"step", "clock", "event"}} {
    Row& columns = events_.columns;
    if (spec.lone) {
        columns.insert(columns.end(),
                       {"busy", "waiting", "waits", "total_wait", "queue_area", "busy_area"});
    } else {
        columns.emplace_back("present");
    }
    columns.emplace_back("event_list");
}

std::string HandTables::in_words(const NetworkEvent& event, bool brief) const {
    constexpr std::array kinds{"arrival", "departure", "move", "quantum", "renege"};
    std::string text = kinds.at(static_cast<std::size_t>(event.kind));
    const bool obvious = brief && spec_.lone && spec_.stations[0].servers == 1 &&
                         event.kind == NetworkEvent::Kind::departure;
    text += event.customer == 0 || obvious ? "" : " " + std::to_string(event.customer);
    if (!spec_.lone && event.kind != NetworkEvent::Kind::arrival) {
        text += event.kind == NetworkEvent::Kind::move ? " to " : " from ";
        text += event.station == outside ? "exit" : spec_.stations[event.station].name;
    }
    return text;
}

void HandTables::on_start(const Network& network) {
    add_row(network, "start");
}

void HandTables::on_event(const Network& network, const NetworkEvent& event) {
    if (++steps_ <= most_rows) {
        add_row(network, in_words(event, false));
    }
}

void HandTables::add_row(const Network& network, const std::string& event) {
    constexpr std::size_t most_listed = 6;
    auto& cells = events_.cells;
    cells.insert(cells.end(), {steps_, network.sim.now(), event});
    if (spec_.lone) {
        const Occupancy& occupancy = network.occupancy(0);
        const Tally& waits = network.counts(0).wait;
        cells.insert(cells.end(), {occupancy.busy(), occupancy.waiting(), waits.count(),
                                   waits.sum(), occupancy.waiting_area(), occupancy.busy_area()});
    } else {
        std::string present;
        for (std::size_t i = 0; i < spec_.stations.size(); ++i) {
            if (const std::int64_t count = network.occupancy(i).present(); count > 0) {
                present += fmt::format("{}{} {}", present.empty() ? "" : ", ",
                                       spec_.stations[i].name, count);
            }
        }
        cells.emplace_back(present);
    }
    const std::vector<NetworkEvent> event_list = network.event_list(most_listed + 1);
    std::string list;
    for (std::size_t i = 0; i < std::min(event_list.size(), most_listed); ++i) {
        list += fmt::format("{}{} at {}", i == 0 ? "" : ", ", in_words(event_list[i], true),
                            format_real(event_list[i].time));
    }
    cells.emplace_back(event_list.size() > most_listed ? list + ", ..." : list);
}

void HandTables::on_sojourn(const Sojourn& sojourn) {
    if (steps_ < most_rows) {
        sojourns_.push_back(sojourn);
    }
}

void HandTables::finish(Result& result) {
    constexpr std::array fates{"served", "refused", "balked", "reneged"};
    ResultTable customers{
        "customers",
        {"customer", "arrives", "service", "begins", "wait", "leaves", "response", "fate"}};
    if (!spec_.lone) {
        customers.columns.insert(customers.columns.begin() + 1, "station");
    }
    std::stable_sort(sojourns_.begin(), sojourns_.end(),
                     [](const Sojourn& a, const Sojourn& b) { return a.customer < b.customer; });
    for (const Sojourn& sojourn : sojourns_) {
        auto& cells = customers.cells;
        const auto if_served = [&](double value) {
            return sojourn.fate == Sojourn::Fate::served ? ResultTable::Cell(value) : std::string();
        };
        const Time response = sojourn.left - sojourn.arrived;
        const Time wait = response - sojourn.service;
        cells.emplace_back(sojourn.customer);
        if (!spec_.lone) {
            cells.emplace_back(spec_.stations[sojourn.station].name);
        }
        cells.insert(cells.end(),
                     {sojourn.arrived, if_served(sojourn.service), if_served(sojourn.began),
                      if_served(wait > sojourn.left * instant::rounding ? wait : 0), sojourn.left,
                      if_served(response),
                      std::string(fates.at(static_cast<std::size_t>(sojourn.fate)))});
    }
    result.tables.insert(result.tables.end(), {std::move(events_), std::move(customers)});
}

void SamplePath::on_start(const Network& network) {
    path_("time,station,in_system,in_queue,busy\n");
    for (std::uint32_t i = 0; i < network.spec().stations.size(); ++i) {
        if (!network.spec().stations[i].joins) {
            on_change(network, i);
        }
    }
}

void SamplePath::on_change(const Network& network, std::uint32_t station) {
    const Occupancy& occupancy = network.occupancy(station);
    path_(fmt::format("{},{},{},{},{}\n", network.sim.now(), network.spec().stations[station].name,
                      occupancy.present(), occupancy.waiting(), occupancy.busy()));
}

} // namespace strata
