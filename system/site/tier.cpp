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
    return static_cast<std::uint64_t>(
        total_over(servers_, 0, servers_.size(), std::mem_fn(&Server::present))());
}

double Tier::share(std::size_t gauge, double each) const {
    const double area = total_over(servers_, 0, servers_.size(),
                                   [=](const Server& server) { return server.area(gauge); })();
    return sim_.now() > 0 ? area / (sim_.now() * each * config.servers) : 0;
}

void Tier::register_measures(Measures& measures) const {
    register_range(measures, config.name, 0, servers_.size());
    for (std::size_t i = 0; config.name != "router" && i < servers_.size(); ++i) {
        register_range(measures, config.name + std::to_string(i + 1), i, 1);
    }
}

void Tier::register_range(Measures& measures, const std::string& name, std::size_t first,
                          std::size_t count) const {
    const auto sum = [&](auto part) { return total_over(servers_, first, count, part); };
    const auto area = [&](std::size_t gauge) {
        return sum([=](const Server& server) { return server.area(gauge); });
    };
    const Measures::Total finished =
        sum([](const Server& server) { return server.response_times.count(); });
    const auto servers = static_cast<double>(count);
    measures.share({name + ".utilization", "share", "of the cores' time"}, area(Server::busy_cores),
                   measures.time(servers * config.cores));
    if (config.threads != unlimited) {
        measures.share({name + ".thread_utilization", "share", "of the threads that are held"},
                       area(Server::held_threads), measures.time(servers * config.threads));
    }
    measures.mean({name + ".throughput", "requests/s", "that it finished"}, finished,
                  measures.time());
    measures.mean({name + ".response.mean", "s", "from reaching it to its answer"},
                  sum([](const Server& server) { return server.response_times.sum(); }), finished);
    measures.mean({name + ".demand.mean", "s", "of computing for each of those"},
                  sum(std::mem_fn(&Server::work)), finished);
    measures.mean({name + ".in_system.mean", "requests", "present, over time"},
                  sum([](const Server& server) {
                      return server.area(Thread::fresh) + server.area(Thread::running) +
                             server.area(Thread::suspended) + server.area(Thread::ready);
                  }),
                  measures.time());
    measures.mean({name + ".new.mean", "requests",
                   "that wait for a thread, or for a core for the first time"},
                  area(Thread::fresh), measures.time());
    measures.mean({name + ".suspended.mean", "requests", "that wait for the tier below"},
                  area(Thread::suspended), measures.time());
    measures.mean({name + ".ready.mean", "requests", "that wait for a core again"},
                  area(Thread::ready), measures.time());
    measures.count({name + ".arrivals", "requests", "in the whole run"},
                   sum(std::mem_fn(&Server::arrivals)));
    measures.count({name + ".completions", "requests", "of those, finished"}, finished);
    measures.count({name + ".losses", "requests", "of those, refused"},
                   sum(std::mem_fn(&Server::refusals)));
    measures.count({name + ".unfinished", "requests", "of those, still there at the end"},
                   sum([](const Server& server) {
                       return server.level(Thread::fresh) + server.level(Thread::running) +
                              server.level(Thread::suspended) + server.level(Thread::ready);
                   }));
}

} // namespace strata::site
