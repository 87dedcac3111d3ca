#include <strata/queueing/servers.hpp>
#include <strata/system/site/log_replay.hpp>

#include <algorithm>

namespace strata::site {

LogReplay::LogReplay(Simulation& sim, const LoadConfig& load, const Streams& streams,
                     std::function<void(const Arrival&)> arrive)
    : sim_(sim), load_(load), traffic_(*load.traffic), arrive_(std::move(arrive)),
      placement_(streams("arrivals")), copies_(streams("copies")) {
    constexpr double most_further_clients = 1 << 20;
    const double clients = traffic_.log.clients;
    sessions_ = static_cast<std::size_t>(
        clients + std::min(clients * std::ceil(load.level - 1), most_further_clients));
    const auto& requests = traffic_.log.requests;
    next_ = second_end_ = static_cast<std::size_t>(
        std::ranges::lower_bound(requests, load.from, {}, &AccessLog::Request::second) -
        requests.begin());
    schedule_logged();
    if (load.level > 1) {
        cursors_.resize(traffic_.groups.size(), {.time = static_cast<double>(load.from)});
        for (std::size_t group = 0; group < cursors_.size(); ++group) {
            schedule_copy(group);
        }
    }
}

Time LogReplay::simulated(double logged_time) const {
    return (logged_time - static_cast<double>(load_.from)) / load_.speedup;
}

/// A log has whole seconds. Given their number, Poisson arrivals are uniform over the second, so
/// each request is placed at the earliest of as many uniform times as there are requests left.
void LogReplay::schedule_logged() {
    const std::vector<AccessLog::Request>& requests = traffic_.log.requests;
    for (; next_ < requests.size() && requests[next_].second < load_.to; ++next_) {
        const std::int64_t second = requests[next_].second;
        if (next_ == second_end_) {
            second_start_ = next_;
            within_second_ = 0;
            while (second_end_ < requests.size() && requests[second_end_].second == second) {
                ++second_end_;
            }
        }
        const auto left = static_cast<double>(second_end_ - next_);
        within_second_ = load_.spread_evenly
                             ? ratio(next_ - second_start_, second_end_ - second_start_)
                             : 1 - (1 - within_second_) * std::pow(placement_.uniform(), 1 / left);
        if (load_.level >= 1 || copies_.uniform() < load_.level) {
            sim_.at(simulated(static_cast<double>(second) + within_second_),
                    call<&LogReplay::logged_arrives>(*this), instant::arrival);
            return;
        }
    }
}

void LogReplay::logged_arrives() {
    const AccessLog::Request& request = traffic_.log.requests[next_++];
    schedule_logged();
    arrive_({&request, request.client});
}

/// The next Poisson arrival comes when the integral of the rate has grown by an exponential amount.
void LogReplay::schedule_copy(std::size_t group) {
    const std::vector<Period>& periods = traffic_.groups[group].periods;
    Cursor& cursor = cursors_[group];
    double amount = -std::log(copies_.uniform());
    for (; cursor.period < periods.size() && periods[cursor.period].start < load_.to;
         cursor.first += periods[cursor.period++].count) {
        const Period& period = periods[cursor.period];
        const double rate = (load_.level - 1) * period.rate();
        const double left =
            std::max(0.0, static_cast<double>(std::min(period.end, load_.to)) - cursor.time);
        if (amount < rate * left) {
            cursor.time += amount / rate;
            sim_.at(simulated(cursor.time), call<&LogReplay::copy_arrives>(*this, group),
                    instant::arrival);
            return;
        }
        amount -= rate * left;
        cursor.time += left;
    }
}

void LogReplay::copy_arrives(std::uint64_t group) {
    const LoggedTraffic::Group& logged = traffic_.groups[group];
    const Cursor& cursor = cursors_[group];
    const std::size_t original = cursor.first + copies_.below(logged.periods[cursor.period].count);
    const std::size_t clients = traffic_.log.clients;
    const auto session = static_cast<std::uint32_t>(clients + copies_.below(sessions_ - clients));
    schedule_copy(group);
    arrive_({&traffic_.log.requests[logged.requests[original]], session, true});
}

} // namespace strata::site
