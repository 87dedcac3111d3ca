#include <strata/system/site/tier.hpp>

#include <utility>

namespace strata::site {

Server::Server(Simulation& sim, Tier& tier, std::uint32_t number, Stream stream)
    : sim_(sim), tier_(tier), number_(number),
      cores_(sim, *this, tier.config.cores, tier.config.discipline, tier.config.quantum,
             std::move(stream)) {}

void Server::account() {
    const Time span = sim_.now() - std::exchange(changed_, sim_.now());
    for (std::size_t gauge = 0; span > 0 && gauge < gauges; ++gauge) {
        areas_[gauge] += span * levels_[gauge];
    }
}

void Server::set_state(Thread& thread, Thread::State state) {
    account();
    if (thread.state == Thread::suspended) {
        thread.suspended_time += sim_.now() - thread.suspended_at;
    }
    --levels_[std::exchange(thread.state, state)];
    ++levels_[state];
    levels_[busy_cores] = std::min<double>(levels_[Thread::running], tier_.config.cores);
}

bool Server::accept(Thread& thread) {
    ++arrivals;
    const bool must_wait = levels_[held_threads] >= tier_.config.threads || !backlog_.empty();
    if (must_wait && backlog_.size() >= tier_.config.backlog) {
        ++refusals;
        return false;
    }
    account();
    thread.server = this;
    thread.state = Thread::fresh;
    thread.entered = sim_.now();
    thread.computed = thread.suspended_time = 0;
    ++levels_[Thread::fresh];
    tier_.note_load(*this);
    if (must_wait) {
        backlog_.push_back(&thread);
    } else {
        ++levels_[held_threads];
        tier_.program.begin(thread);
    }
    return true;
}

void Server::compute(Thread& thread, Time demand) {
    const bool fresh = thread.state == Thread::fresh;
    if (!fresh) {
        set_state(thread, Thread::ready);
    }
    if (demand == 0) {
        tier_.program.computed(thread);
        return;
    }
    thread.demand = demand;
    thread.priority = fresh == tier_.config.new_first ? 0 : 1;
    cores_.submit(thread);
}

void Server::served(Task& task) {
    auto& thread = static_cast<Thread&>(task);
    thread.computed += thread.demand;
    cores_.release();
    tier_.program.computed(thread);
}

void Server::suspend(Thread& thread) {
    set_state(thread, Thread::suspended);
    thread.suspended_at = sim_.now();
}

void Server::finish(Thread& thread) {
    set_state(thread, Thread::ready);
    --levels_[Thread::ready];
    --levels_[held_threads];
    response_times.add(sim_.now() - thread.entered);
    work += thread.computed;
    tier_.note_load(*this);
    // The next request begins in an event of its own, so that requests that take no time do not
    // recurse.
    if (!backlog_.empty() && !std::exchange(admitting_, true)) {
        sim_.at(sim_.now(), call<&Server::admit>(*this), instant::move);
    }
}

void Server::admit() {
    while (!backlog_.empty() && levels_[held_threads] < tier_.config.threads) {
        Thread& next = *backlog_.front();
        backlog_.pop_front();
        ++levels_[held_threads];
        tier_.program.begin(next);
    }
    admitting_ = false;
}

double Server::total(std::size_t part) const {
    switch (part) {
    case area_of_all_states:
        return area(Thread::fresh) + area(Thread::running) + area(Thread::suspended) +
               area(Thread::ready);
    case arrived:
        return static_cast<double>(arrivals);
    case refused:
        return static_cast<double>(refusals);
    case finished:
        return static_cast<double>(response_times.count());
    case unfinished:
        return levels_[Thread::fresh] + levels_[Thread::running] + levels_[Thread::suspended] +
               levels_[Thread::ready];
    case response_time:
        return response_times.sum();
    case computing:
        return work;
    default:
        return area(part);
    }
}

Tier::Tier(Simulation& sim, const TierConfig& tier_config, const Streams& streams,
           ThreadProgram& tier_program)
    : config(tier_config), program(tier_program), sim_(sim),
      choices_(streams(config.name + ".balance")) {
    for (std::uint32_t number = 0; number < config.servers; ++number) {
        note_load(servers_.emplace_back(
            sim, *this, number, streams(config.name + std::to_string(number + 1) + ".order")));
    }
}

/// A server's load changes by one at a time, so the lowest load is never far from where it was.
void Tier::note_load(Server& server) {
    if (config.balance != TierConfig::Balance::least_loaded) {
        return;
    }
    const std::size_t load = server.present();
    if (load == by_load_.size()) {
        by_load_.emplace_back();
    }
    server.unlink();
    by_load_[load].push_back(server);
    lowest_load_ = by_load_[lowest_load_].empty() ? load : std::min(lowest_load_, load);
}

Server& Tier::pick() {
    switch (config.balance) {
    case TierConfig::Balance::least_loaded:
        return by_load_[lowest_load_].front();
    case TierConfig::Balance::random:
        return servers_[choices_.below(config.servers)];
    default:
        return servers_[turn_++ % config.servers];
    }
}

std::uint64_t Tier::present() const {
    return static_cast<std::uint64_t>(totals_.sum(Server::unfinished));
}

double Tier::share(std::size_t gauge, double each) const {
    return sim_.now() > 0 ? totals_.sum(gauge) / (sim_.now() * each * config.servers) : 0;
}

/// A null `server` stands for the whole tier.
void Tier::register_of(const Server* server, Measures& measures) const {
    const std::string name =
        config.name + (server == nullptr ? "" : std::to_string(server->number() + 1));
    const auto total = [&](std::size_t part) { return totals_.of(server, part); };
    const double servers = server == nullptr ? config.servers : 1;
    measures.share({name + ".utilization", "share", "share of the time that the cores are busy"},
                   total(Server::busy_cores), measures.time(servers * config.cores));
    if (config.threads != unlimited) {
        measures.share(
            {name + ".thread_utilization", "share", "mean share of the threads that are held"},
            total(Server::held_threads), measures.time(servers * config.threads));
    }
    measures.mean({name + ".throughput", "requests/s", "requests finished here per second"},
                  total(Server::finished), measures.time());
    measures.mean({name + ".response.mean", "s", "mean time from arriving here to the answer"},
                  total(Server::response_time), total(Server::finished));
    measures.mean({name + ".demand.mean", "s", "mean computing time of a request here"},
                  total(Server::computing), total(Server::finished));
    measures.mean({name + ".in_system.mean", "requests", "mean number of requests here"},
                  total(Server::area_of_all_states), measures.time());
    measures.mean({name + ".new.mean", "requests",
                   "mean number waiting for a thread, or for a first turn on a core"},
                  total(Thread::fresh), measures.time());
    measures.mean({name + ".suspended.mean", "requests", "mean number waiting for the next tier"},
                  total(Thread::suspended), measures.time());
    measures.mean({name + ".ready.mean", "requests", "mean number waiting for a core again"},
                  total(Thread::ready), measures.time());
    measures.count({name + ".arrivals", "requests", "requests that arrived here"},
                   total(Server::arrived));
    measures.count({name + ".completions", "requests", "requests finished here"},
                   total(Server::finished));
    measures.count({name + ".losses", "requests", "requests refused here"}, total(Server::refused));
    measures.count({name + ".unfinished", "requests", "requests still here at the end"},
                   total(Server::unfinished));
}

} // namespace strata::site
