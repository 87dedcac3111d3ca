/// A tier of identical servers, each with its cores, its threads and its queues of new, suspended
/// and ready requests.
#pragma once

#include <strata/queueing/servers.hpp>
#include <strata/system/site/config.hpp>
#include <strata/system/site/server_totals.hpp>

#include <deque>

namespace strata::site {

class Server;
class Tier;

/// The thread that serves one request at one server.
struct Thread : Task {
    enum State : std::uint8_t { fresh, running, suspended, ready };

    /// The time that the request spent waiting for a thread or a core. It is valid once the thread
    /// has finished.
    Time queued(Time now) const { return std::max(0.0, now - entered - computed - suspended_time); }

    Server* server = nullptr;
    State state = fresh;
    Time entered = 0;
    Time computed = 0;
    Time suspended_time = 0;
    Time suspended_at = 0;
};

/// What the threads of a tier do.
class ThreadProgram {
public:
    virtual ~ThreadProgram() = default;

    /// `begin` is called when a request gets a thread, and `computed` when a burst of computing
    /// ends. Each must end by calling the server's `compute`, `suspend` or `finish`.
    virtual void begin(Thread& thread) = 0;
    virtual void computed(Thread& thread) = 0;
};

class Server final : public ChainLink, private Servers::Client {
public:
    /// The levels that are averaged over time. The first four are the numbers of threads in each
    /// `Thread::State`.
    enum Gauge : std::uint8_t { busy_cores = 4, held_threads, gauges };
    /// The running totals. Those below `gauges` are the areas under the gauges.
    enum Part : std::uint8_t {
        area_of_all_states = gauges,
        arrived,
        refused,
        finished,
        unfinished,
        response_time,
        computing,
        part_count
    };

    Server(Simulation& sim, Tier& tier, std::uint32_t number, Stream stream);

    /// Returns false if the request is refused.
    bool accept(Thread& thread);
    /// Runs the thread on a core for `demand`. A demand of 0 needs no core, and does not queue.
    void compute(Thread& thread, Time demand);
    void suspend(Thread& thread);
    void finish(Thread& thread);

    std::uint32_t number() const { return number_; }
    std::uint64_t present() const { return arrivals - refusals - response_times.count(); }
    double level(std::size_t gauge) const { return levels_[gauge]; }
    double area(std::size_t gauge) const {
        return areas_[gauge] + levels_[gauge] * (sim_.now() - changed_);
    }

    double total(std::size_t part) const;
    bool used() const { return arrivals > 0; }

    Counter arrivals = 0;
    Counter refusals = 0;
    Tally response_times;
    double work = 0; ///< the total computing of finished requests

private:
    void account();
    void set_state(Thread& thread, Thread::State state);
    void admit();
    void started(Task& task) override { set_state(static_cast<Thread&>(task), Thread::running); }
    void resumed(Task& task) override { started(task); }
    void paused(Task& task) override { set_state(static_cast<Thread&>(task), Thread::ready); }
    void served(Task& task) override;

    Simulation& sim_;
    Tier& tier_;
    std::uint32_t number_;
    bool admitting_ = false;
    Time changed_ = 0;
    std::array<double, gauges> levels_{};
    std::array<double, gauges> areas_{};
    Servers cores_;
    std::deque<Thread*> backlog_;
};

class Tier {
public:
    Tier(Simulation& sim, const TierConfig& tier_config, const Streams& streams,
         ThreadProgram& tier_program);

    /// Picks a server by the tier's load-balancing rule, in constant time however many servers
    /// there are.
    Server& pick();
    Server& operator[](std::size_t number) { return servers_[number]; }

    std::uint64_t present() const;
    /// Both utilisations cover the whole run so far.
    double core_utilization() const { return share(Server::busy_cores, config.cores); }
    double thread_utilization() const { return share(Server::held_threads, config.threads); }

    /// Registers the measures of the whole tier.
    void register_measures(Measures& measures) const { register_of(nullptr, measures); }
    /// Registers the measures of one server.
    void register_measures(Measures& measures, std::size_t number) const {
        register_of(&servers_[number], measures);
    }

    const TierConfig& config;
    ThreadProgram& program;

private:
    friend class Server;

    void note_load(Server& server);
    double share(std::size_t gauge, double each) const;
    void register_of(const Server* server, Measures& measures) const;

    const Simulation& sim_;
    std::deque<Server> servers_;
    ServerTotals<Server> totals_{sim_, servers_};
    Stream choices_;
    std::size_t turn_ = 0;
    // The servers at each load, to find the least loaded.
    std::deque<Chain<Server>> by_load_;
    std::size_t lowest_load_ = 0;
};

} // namespace strata::site
