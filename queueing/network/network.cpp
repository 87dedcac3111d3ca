#include <strata/kernel/quantity.hpp>
#include <strata/kernel/variates/families.hpp>
#include <strata/queueing/network/network.hpp>

#include <fmt/core.h>

#include <utility>

namespace strata {

using Fate = Sojourn::Fate;
using Kind = NetworkEvent::Kind;

void Network::schedule_arrival(std::uint32_t kind, Time gap) {
    Source& source = sources_[kind];
    if (gap == forever || source.arrivals_left == 0) [[unlikely]] {
        return;
    }
    --source.arrivals_left;
    sim.at(sim.now() + gap, call<&Network::arrive>(*this, kind), instant::arrival);
    if (has_observers_) [[unlikely]] {
        source.due.insert(sim.now() + gap);
    }
}

/// Whether some other event belongs to this instant, though rounding may have put it a little
/// later.
bool Network::instant_is_shared() const {
    return sim.next_time() <= sim.now() * (1 + instant::rounding);
}

[[gnu::flatten]] void Network::arrive(std::uint64_t kind) {
    if (instant_is_shared()) [[unlikely]] {
        deferred_arrivals_.push_back(static_cast<std::uint32_t>(kind));
        schedule_deferred(sim.now());
    } else {
        admit_arrival(kind);
    }
}

[[gnu::noinline]] void Network::schedule_deferred(Time time) {
    if (!std::exchange(deferred_scheduled_, true)) {
        sim.at(time, call<&Network::run_deferred>(*this), instant::arrival);
    }
}

/// Carries out one of the moves or arrivals that were deferred until this instant's services had
/// ended.
void Network::run_deferred() {
    deferred_scheduled_ = false;
    if (instant_is_shared() && sim.next_time() > sim.now()) {
        ++idle_events_;
        schedule_deferred(sim.next_time());
        return;
    }
    if (deferred_moves_.empty()) {
        ++idle_events_; // the arrival was counted when it was put off
        admit_arrival(deferred_arrivals_.front());
        deferred_arrivals_.pop_front();
    } else {
        const auto [job, target] = deferred_moves_.front();
        deferred_moves_.pop_front();
        const std::uint64_t number = job->number;
        target == outside ? leave(*job, outside, false) : enter_from_inside(*job, target);
        notify(Kind::move, number, target);
    }
    if (!deferred_moves_.empty() || !deferred_arrivals_.empty()) {
        schedule_deferred(sim.now());
    }
}

void Network::admit_arrival(std::uint64_t kind) {
    Source& source = sources_[kind];
    Job& job = new_job();
    job.kind = static_cast<std::uint32_t>(kind);
    job.priority = source.priority;
    job.parent = nullptr;
    const std::uint64_t number = job.number = ++numbers_;
    if (!source.closed) {
        schedule_arrival(job.kind, (*source.gaps)());
    }
    if (spec_.lone) {
        enter(job, 0);
    } else {
        route_arrival(job, *source.router);
    }
    if (has_observers_) [[unlikely]] {
        source.due.erase(source.due.begin());
        notify(Kind::arrival, number, 0);
    }
}

[[gnu::noinline]] void Network::route_arrival(Job& job, Router& router) {
    count_entry(job);
    if (router.route.rule == Route::Rule::fork) {
        fork(job, router.route);
    } else {
        enter(job, choose(router));
    }
}

Network::Job& Network::new_job() {
    if (++jobs_in_use_ > most_jobs_) [[unlikely]] {
        stop_at_limit();
    }
    Job& job = jobs_.acquire();
    job.network = this;
    return job;
}

std::uint32_t Network::choose(Router& router) {
    const std::vector<std::uint32_t>& targets = router.route.targets;
    if (targets.size() == 1) {
        return targets[0];
    }
    switch (router.route.rule) {
    case Route::Rule::in_turn:
        return targets[router.turn++ % targets.size()];
    case Route::Rule::shortest:
        return *std::min_element(targets.begin(), targets.end(), [&](auto a, auto b) {
            return occupancy(a).present() < occupancy(b).present();
        });
    default:
        return targets[families::invert(router.cumulative, router.stream.uniform())];
    }
}

/// The job waits as the parent of its branches, which set off once this event is over.
[[gnu::noinline]] void Network::fork(Job& job, const Route& route) {
    job.branches = static_cast<std::uint32_t>(route.targets.size());
    job.lost = false;
    job.station = outside;
    for (const std::uint32_t target : route.targets) {
        Job& branch = new_job();
        branch.kind = job.kind;
        branch.priority = job.priority;
        branch.number = job.number;
        branch.parent = &job;
        move_later(branch, target);
    }
}

/// The job moves at once, unless some other service may be ending at this instant.
void Network::move(Job& job, std::uint32_t target) {
    if (target == outside) {
        leave(job, outside, false);
    } else if (!stations_[target]->spec.blocks && instant_is_shared()) {
        move_later(job, target);
    } else {
        enter_from_inside(job, target);
    }
}

[[gnu::noinline]] void Network::move_later(Job& job, std::uint32_t target) {
    deferred_moves_.emplace_back(&job, target);
    schedule_deferred(sim.now());
}

/// Enters a station from inside the network. A circulating job completes a cycle when it returns to
/// its first station.
[[gnu::noinline]] void Network::enter_from_inside(Job& job, std::uint32_t target) {
    const ClassSpec& kind = spec_.classes[job.kind];
    if (kind.circulates && target == kind.entry.targets[0] && job.parent == nullptr) {
        ++finished;
        count_exit(job, false);
        count_entry(job);
    }
    enter(job, target);
}

void Network::enter(Job& job, std::uint32_t target) {
    Station& station = *stations_[target];
    job.station = target;
    job.at = &station;
    job.arrived = sim.now();
    if (station.joins) [[unlikely]] {
        leave(job, target, false);
        return;
    }
    ++station.counts.arrivals;
    if (has_classes_) [[unlikely]] {
        ++station.counts.classes[job.kind].arrivals;
    }
    // The service time is drawn for every arrival, even a lost one, so that a customer has the same
    // time whatever the discipline or capacity.
    job.demand = (*station.visits[job.kind].service)();
    if (!station.lossless && is_lost_on_arrival(job, station)) {
        return;
    }
    change(job, 1);
    station.servers.submit(job, [this](Task& task) { started(task); });
}

/// Whether the job is lost because the station is full or the job balks. If it stays and must wait,
/// its reneging timer is started.
[[gnu::noinline]] bool Network::is_lost_on_arrival(Job& job, Station& station) {
    const Occupancy& occupancy = station.occupancy;
    if (occupancy.present() >= station.spec.capacity) {
        lose(job, Fate::refused);
        return true;
    }
    const auto draw = [&](Variate* variate, const char* what) {
        const double value = variate == nullptr ? forever : (*variate)();
        if (value == forever && variate != nullptr) {
            refuse_used_up(job, what);
        }
        return value;
    };
    const double tolerated = draw(station.balk, "balking limits");
    const Time patience = draw(station.patience, "patiences");
    if (occupancy.present() < station.spec.servers) {
        return false;
    }
    if (static_cast<double>(occupancy.waiting()) >= tolerated) {
        lose(job, Fate::balked);
        return true;
    }
    if (patience != forever) {
        const auto give_up = [](void* object, std::uint64_t /*unused*/) {
            static_cast<Job*>(object)->network->renege(*static_cast<Job*>(object));
        };
        job.renege_time = sim.now() + patience;
        job.patience = sim.at(job.renege_time, {give_up, &job}, instant::patience_ends);
    }
    return false;
}

[[gnu::flatten]] void Network::started(Task& task) {
    Job& job = static_cast<Job&>(task);
    Station& station = *job.at;
    if (job.demand == forever) [[unlikely]] {
        refuse_used_up(job, "service times");
    }
    if (station.patience != nullptr) [[unlikely]] {
        stop_patience(job);
    }
    job.began = sim.now();
    if (station.wait_known_at_start) {
        count_wait(station.counts, job, job.began - job.arrived);
    }
    if (++started_ == spec_.most_started) [[unlikely]] {
        end();
    }
}

[[gnu::noinline]] void Network::stop_patience(Job& job) {
    sim.cancel(job.patience);
    job.renege_time = forever;
}

[[gnu::flatten]] void Network::served(Task& task) {
    Job& job = static_cast<Job&>(task);
    const std::uint32_t index = job.station;
    const std::uint64_t number = job.number;
    Station& station = *job.at;
    if (station.is_last && job.parent == nullptr) {
        depart(job);
        finish(job, false);
    } else {
        route_onward(job, *station.visits[job.kind].router);
    }
    if (!station.blocked_jobs.empty()) [[unlikely]] {
        unblock_jobs(index);
    }
    notify(Kind::departure, number, index);
}

[[gnu::noinline, gnu::flatten]] void Network::route_onward(Job& job, Router& router) {
    if (router.route.rule == Route::Rule::fork) {
        depart(job);
        fork(job, router.route);
    } else if (const std::uint32_t target = choose(router);
               target != outside && target != job.station && stations_[target]->spec.blocks &&
               occupancy(target).present() >= stations_[target]->spec.capacity) {
        block(job, target);
    } else {
        depart(job);
        move(job, target);
    }
}

void Network::depart(Job& job) {
    Station& station = *job.at;
    const Time response = sim.now() - job.arrived;
    if (!station.wait_known_at_start) {
        count_wait(station.counts, job, response - job.demand);
    }
    count_response(station.counts, job, response);
    job.served += job.demand;
    notify(job, Fate::served);
    change(job, -1);
    station.servers.release([this](Task& task) { started(task); });
}

[[gnu::noinline]] void Network::renege(Job& job) {
    const std::uint32_t index = job.station;
    const std::uint64_t number = job.number;
    job.renege_time = forever;
    stations_[index]->servers.withdraw(job);
    change(job, -1);
    lose(job, Fate::reneged);
    unblock_jobs(index);
    notify(Kind::renege, number, index);
}

[[gnu::noinline]] void Network::lose(Job& job, Fate fate) {
    Counts& counts = job.at->counts;
    ++(fate == Fate::refused  ? counts.refused
       : fate == Fate::balked ? counts.balked
                              : counts.reneged);
    if (has_classes_) [[unlikely]] {
        ++counts.classes[job.kind].losses;
    }
    notify(job, fate);
    leave(job, outside, true);
}

[[gnu::noinline]] void Network::block(Job& job, std::uint32_t target) {
    Station& station = *job.at;
    station.occupancy.change(0, 1);
    notify_change(job.station);
    station.waits_for.push_back(target);
    stations_[target]->blocked_jobs.push_back(&job);
    check_for_deadlock(job.station);
}

void Network::check_for_deadlock(std::uint32_t index) const {
    std::vector<std::uint32_t> stuck{index};
    for (std::size_t i = 0; i < stuck.size(); ++i) {
        const Station& station = *stations_[stuck[i]];
        if (station.occupancy.blocked() < std::min(station.spec.servers, station.spec.capacity) ||
            (station.patience != nullptr && station.spec.capacity > station.spec.servers)) {
            return;
        }
        std::copy_if(station.waits_for.begin(), station.waits_for.end(), std::back_inserter(stuck),
                     [&](std::uint32_t other) {
                         return std::count(stuck.begin(), stuck.end(), other) == 0;
                     });
    }
    std::string names;
    for (const std::uint32_t station : stuck) {
        names += (names.empty() ? "" : ", ") + spec_.stations[station].name;
    }
    throw Error(
        fmt::format("deadlock at time {:.6g}: every server of {} is blocked, waiting for room "
                    "at another of these; raise a capacity, or let one lose when full",
                    sim.now(), names));
}

[[gnu::noinline]] void Network::unblock_jobs(std::uint32_t index) {
    Station& station = *stations_[index];
    while (!station.blocked_jobs.empty() && station.occupancy.present() < station.spec.capacity) {
        Job& job = *station.blocked_jobs.front();
        station.blocked_jobs.pop_front();
        const std::uint32_t from = job.station;
        std::vector<std::uint32_t>& waits_for = stations_[from]->waits_for;
        waits_for.erase(std::find(waits_for.begin(), waits_for.end(), index));
        stations_[from]->occupancy.change(0, -1);
        depart(job);
        enter_from_inside(job, index);
        unblock_jobs(from);
    }
}

/// The job has come to a join, or with `outside` to its end. The last branch of a fork to do either
/// lets its parent go on from the join, or ends it too.
[[gnu::noinline]] void Network::leave(Job& job, std::uint32_t join, bool lost) {
    Job* current = &job;
    while (Job* const parent = current->parent) {
        parent->lost |= lost;
        parent->station = join == outside ? parent->station : join;
        free_job(*current);
        if (--parent->branches > 0) {
            return;
        }
        current = parent;
        lost = parent->lost;
        join = lost ? outside : parent->station;
        if (join != outside) {
            break;
        }
    }
    if (join == outside) {
        finish(*current, lost);
    } else if (Router& router = *stations_[join]->visits[current->kind].router;
               router.route.rule == Route::Rule::fork) {
        fork(*current, router.route);
    } else {
        move_later(*current, choose(router));
    }
}

void Network::finish(Job& job, bool lost) {
    ++finished;
    if (!spec_.lone) {
        count_exit(job, lost);
    }
    if (sources_[job.kind].closed) {
        schedule_arrival(job.kind, (*sources_[job.kind].gaps)());
    }
    free_job(job);
}

void Network::free_job(Job& job) {
    --jobs_in_use_;
    jobs_.release(job);
}

void Network::change(const Job& job, int present) {
    Station& station = *job.at;
    station.occupancy.change(present);
    if (has_classes_) [[unlikely]] {
        station.counts.classes[job.kind].present.add(present);
    }
    notify_change(job.station);
}

[[gnu::noinline]] void Network::count_entry(Job& job) {
    job.entered_network = sim.now();
    job.served = 0;
    ++network_counts_.arrivals;
    in_network_.add(1);
    if (has_classes_) {
        ++network_counts_.classes[job.kind].arrivals;
        network_counts_.classes[job.kind].present.add(1);
    }
}

[[gnu::noinline]] void Network::count_exit(const Job& job, bool lost) {
    in_network_.add(-1);
    if (has_classes_) {
        network_counts_.classes[job.kind].present.add(-1);
        network_counts_.classes[job.kind].losses += lost ? 1 : 0;
    }
    if (lost) {
        ++network_counts_.refused;
    } else {
        count_wait(network_counts_, job, sim.now() - job.entered_network - job.served);
        count_response(network_counts_, job, sim.now() - job.entered_network);
    }
}

void Network::count_wait(Counts& counts, const Job& job, Time wait) const {
    const bool waited = wait > sim.now() * instant::rounding;
    wait = waited ? wait : 0;
    counts.waited += waited ? 1 : 0;
    counts.wait.add(wait);
    if (spec_.lone) {
        counts.wait_histogram.add(wait);
    }
    if (has_classes_) [[unlikely]] {
        counts.classes[job.kind].wait.add(wait);
    }
}

void Network::count_response(Counts& counts, const Job& job, Time response) const {
    counts.response.add(response);
    counts.response_histogram.add(response);
    if (spec_.threshold) {
        counts.over_threshold +=
            response >= *spec_.threshold - sim.now() * instant::rounding ? 1 : 0;
    }
    if (has_classes_) [[unlikely]] {
        counts.classes[job.kind].response.add(response);
        counts.classes[job.kind].work += job.demand;
    }
}

[[gnu::noinline]] void Network::stop_at_limit() {
    end(fmt::format("the run was stopped at time {:.6g}, when the customers present had grown to "
                    "the limit of {} (run.most_present)",
                    sim.now(), format_count(spec_.most_present)));
}

[[gnu::noinline]] void Network::refuse_used_up(const Job& job, const char* what) const {
    throw Error(
        fmt::format("the given {} of {} have run out, and customer {} needs one at time {:.6g}; "
                    "give more, or end the run sooner with --customers or --started",
                    what, spec_.title(job.station), job.number, sim.now()));
}

} // namespace strata
