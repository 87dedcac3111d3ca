/// The simulation of a queueing network.
#pragma once

#include <strata/kernel/analysis/model.hpp>
#include <strata/kernel/stable_pool.hpp>
#include <strata/queueing/network/observer.hpp>
#include <strata/queueing/network/traffic.hpp>
#include <strata/queueing/occupancy.hpp>
#include <strata/queueing/servers.hpp>

namespace strata {

class Network final : public Model, private Servers::Client {
public:
    /// What is counted of a class, at a station or in the whole network.
    struct ClassCounts {
        explicit ClassCounts(const Simulation& sim) : present(sim) {}

        TimeAverage present;
        Tally wait;
        Tally response;
        double work = 0;
        Counter arrivals = 0;
        Counter losses = 0;
    };

    /// What is counted at a station, or of the whole network.
    struct Counts {
        Tally wait;
        Tally response;
        Quantiles wait_histogram;
        Quantiles response_histogram;
        Counter arrivals = 0;
        Counter waited = 0;
        Counter over_threshold = 0;
        Counter refused = 0;
        Counter balked = 0;
        Counter reneged = 0;
        std::vector<ClassCounts> classes; ///< empty if the network has only one class

        Counter losses() const { return refused + balked + reneged; }
    };

    /// `spec`, `traffic` and the observers must outlive the network.
    Network(const NetworkSpec& spec, const Traffic& traffic, const Streams& streams,
            std::vector<NetworkObserver*> observers = {});

    std::string overload() const override;

    const NetworkSpec& spec() const { return spec_; }
    const Occupancy& occupancy(std::size_t station) const { return stations_[station]->occupancy; }
    const Counts& counts(std::size_t station) const { return stations_[station]->counts; }
    /// The first `most` events of the future event list, in order. It is complete only if there are
    /// observers.
    std::vector<NetworkEvent> event_list(std::size_t most) const;

private:
    struct Station;

    struct Job : Task {
        Station* at = nullptr;
        Time entered_network = 0;
        Time arrived = 0;
        Time began = 0;
        Time served = 0; // total service so far
        std::uint64_t number = 0;
        EventId patience;
        Time renege_time = forever;
        Network* network = nullptr;
        Job* parent = nullptr;
        std::uint32_t kind = 0;
        std::uint32_t station = 0;  // where the job is, or is about to be
        std::uint32_t branches = 0; // branches of its fork that are still under way
        bool lost = false;          // one of those branches was lost
    };

    struct Router {
        Router(const Route& given, Stream own);

        const Route& route;
        std::vector<double> cumulative;
        Stream stream;
        std::size_t turn = 0;
    };

    struct Station {
        struct Visit {
            Variate* service = nullptr;
            Router* router = nullptr;
        };

        Station(Network& network, std::size_t index, const Streams& streams);

        const StationSpec& spec;
        Occupancy occupancy;
        Servers servers;
        bool lossless;
        bool joins;
        bool is_last = true; // every job leaves the network from here
        bool may_block = false;
        bool wait_known_at_start = false;
        std::vector<Visit> visits; // for each class
        Variate* balk = nullptr;
        Variate* patience = nullptr;
        Counts counts;
        std::deque<Job*> blocked_jobs;        // jobs blocked elsewhere until there is room here
        std::vector<std::uint32_t> waits_for; // the stations that block its servers
    };

    struct Source {
        Variate* gaps;
        Router* router;
        std::uint64_t arrivals_left;
        std::int32_t priority;
        bool closed;
        std::multiset<Time> due; // kept only for observers
    };

    // Setting up and watching, in `wiring.cpp`.
    void wire(std::size_t index, const Streams& streams);
    Variate* variate(const std::optional<Distribution>& distribution, Stream stream);
    void quantum_ended(Task& task) override;

    void notify(NetworkEvent::Kind kind, std::uint64_t customer, std::uint32_t station) const {
        notify_each([=, this](NetworkObserver& observer) {
            observer.on_event(*this, {sim.now(), kind, customer, station});
        });
    }
    void notify(const Job& job, Sojourn::Fate fate) const {
        notify_each([&job, fate, this](NetworkObserver& observer) {
            observer.on_sojourn({job.number, job.kind, job.station, fate, job.arrived, job.began,
                                 job.demand, sim.now()});
        });
    }
    void notify_change(std::uint32_t station) const {
        notify_each([=, this](NetworkObserver& observer) { observer.on_change(*this, station); });
    }
    void notify_each(auto notification) const {
        if (has_observers_) [[unlikely]] {
            for (NetworkObserver* const observer : observers_) {
                notification(*observer);
            }
        }
    }

    // A customer's path through the network, in `network.cpp`.
    void schedule_arrival(std::uint32_t kind, Time gap);
    void arrive(std::uint64_t kind);
    bool instant_is_shared() const;
    void schedule_deferred(Time time);
    void run_deferred();
    void admit_arrival(std::uint64_t kind);
    void route_arrival(Job& job, Router& router);
    Job& new_job();
    void free_job(Job& job);
    std::uint32_t choose(Router& router);
    void fork(Job& job, const Route& route);
    void move(Job& job, std::uint32_t target);
    void move_later(Job& job, std::uint32_t target);
    void enter_from_inside(Job& job, std::uint32_t target);
    void enter(Job& job, std::uint32_t target);
    bool is_lost_on_arrival(Job& job, Station& station);
    void started(Task& task) override;
    void stop_patience(Job& job);
    void served(Task& task) override;
    void route_onward(Job& job, Router& router);
    void depart(Job& job);
    void renege(Job& job);
    void lose(Job& job, Sojourn::Fate fate);
    void block(Job& job, std::uint32_t target);
    void check_for_deadlock(std::uint32_t index) const;
    void unblock_jobs(std::uint32_t index);
    void leave(Job& job, std::uint32_t join, bool lost);
    void change(const Job& job, int present);
    void count_entry(Job& job);
    void finish(Job& job, bool lost);
    void count_exit(const Job& job, bool lost);
    void count_wait(Counts& counts, const Job& job, Time wait) const;
    void count_response(Counts& counts, const Job& job, Time response) const;
    void stop_at_limit();
    [[noreturn]] void refuse_used_up(const Job& job, const char* what) const;

    // In `measures.cpp`.
    void register_measures();
    void register_counts(const std::string& prefix, const Counts& counts, bool with_waits);
    void register_station(std::size_t index);
    void register_class(const std::string& prefix, const ClassCounts& counts, bool with_waits);

    const NetworkSpec& spec_;
    const Traffic& traffic_;
    std::vector<NetworkObserver*> observers_;
    const bool has_observers_ = !observers_.empty();
    const bool has_classes_ = spec_.classes.size() > 1;
    std::deque<Variate> variates_;
    std::deque<Router> routers_;
    std::vector<std::unique_ptr<Station>> stations_;
    std::vector<Source> sources_;
    StablePool<Job> jobs_;
    std::uint64_t jobs_in_use_ = 0;
    std::uint64_t most_jobs_;
    std::uint64_t numbers_ = 0;
    std::uint64_t started_ = 0;
    std::deque<std::pair<Job*, std::uint32_t>> deferred_moves_;
    std::deque<std::uint32_t> deferred_arrivals_;
    bool deferred_scheduled_ = false;
    Counter idle_events_ = 0; // events in which nothing happened to a customer
    Counts network_counts_;   // unused for a lone station
    TimeAverage in_network_{sim};
};

} // namespace strata
