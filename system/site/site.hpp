/// The simulation of a web site: a request's way from the router to the disks and back.
#pragma once

#include <strata/system/site/buffer_cache.hpp>
#include <strata/system/site/clients.hpp>
#include <strata/system/site/tier.hpp>

namespace strata::site {

/// A resource that can saturate, with its utilisation.
struct ResourceUsage {
    std::string name;  ///< the statistic of its utilisation
    std::string words; ///< "the data servers' disks"
    double utilization = 0;
    bool threads = false;
};

/// All the resources of a site, with their utilisations still 0.
std::vector<ResourceUsage> resources_of(const SiteConfig& config);

/// The busiest resource. Thread pools also fill up behind busy hardware, so a pool counts only if
/// it is clearly busier than all the hardware.
ResourceUsage bottleneck_among(const std::vector<ResourceUsage>& uses);

class Site final : public Model {
public:
    /// `config` must outlive the site.
    Site(const SiteConfig& config, const Streams& streams, const Control& control = {});

    std::string overload() const override;

    /// The statistics of the servers that have no measures of their own, over the run so far.
    std::vector<Statistic> statistics_of_large_tiers() const;

private:
    struct Request;

    struct RequestThread : Thread {
        Request* request = nullptr;
    };

    /// One try, which the site carries through even if its client has given up.
    struct Request {
        ClientRequest* client_request = nullptr;
        const AccessLog::Request* logged = nullptr;
        std::uint32_t type = 0;
        std::uint32_t session = 0;
        bool new_session = false;
        bool refused = false;
        bool replying = false;
        std::uint32_t burst = 0;
        std::uint32_t queries_sent = 0;
        std::uint32_t queries_out = 0;
        RequestThread front; // at the router, and then at the web server
        RequestThread app;
        std::array<Time, parts> spent{};
    };

    struct Query : RequestThread {
        Site* site = nullptr;
        std::uint64_t object = 0;
        std::uint64_t bytes = 0;
    };

    /// What a data server has besides its threads.
    struct DataStore {
        DataStore(Simulation& sim, const DataConfig& config)
            : cache(config.cache_size), disk(config.disk.make(sim)) {}

        enum Part : std::uint8_t {
            read,
            hit,
            arrived,
            finished,
            unfinished,
            busy_time,
            response_time,
            part_count
        };

        double total(std::size_t part) const;
        bool used() const { return reads + disk_arrivals > 0; }

        BufferCache cache;
        std::unique_ptr<Storage> disk;
        Counter reads = 0;
        Counter hits = 0;
        Counter disk_arrivals = 0;
        Tally disk_response_times;
    };

    struct Burst {
        Variate compute;
        Variate queries;
    };

    template <void (Site::*Begin)(RequestThread&), void (Site::*Computed)(RequestThread&)>
    struct TierProgram final : ThreadProgram {
        explicit TierProgram(Site& owner) : site(owner) {}
        void begin(Thread& thread) override { (site.*Begin)(static_cast<RequestThread&>(thread)); }
        void computed(Thread& thread) override {
            (site.*Computed)(static_cast<RequestThread&>(thread));
        }

        Site& site;
    };

    void receive(ClientRequest& client_request);
    void start_switching(RequestThread& thread);
    void switched(RequestThread& thread);
    void start_accepting(RequestThread& thread);
    void web_computed(RequestThread& thread);
    void start_burst(RequestThread& thread);
    void burst_computed(RequestThread& thread);
    void send_query(Request& request, std::size_t server);
    void start_lookup(RequestThread& thread);
    void looked_up(RequestThread& thread);
    void disk_done(Query& query);
    void answer_query(Query& query);
    void queries_returned(Request& request);
    void reply(Request& request);
    void end_try(Request& request);
    void count_in_flight();

    // In `site_measures.cpp`.
    void register_measures();
    void register_store(std::optional<std::size_t> number, Measures& registry) const;
    std::vector<ResourceUsage> uses() const;
    double load() const;

    const SiteConfig& config_;
    const std::atomic<bool>* interrupt_;
    TierProgram<&Site::start_switching, &Site::switched> router_program_{*this};
    TierProgram<&Site::start_accepting, &Site::web_computed> web_program_{*this};
    TierProgram<&Site::start_burst, &Site::burst_computed> app_program_{*this};
    TierProgram<&Site::start_lookup, &Site::looked_up> data_program_{*this};
    Clients clients_;
    Tier router_;
    Tier web_;
    Tier app_;
    Tier data_;
    std::deque<DataStore> stores_;
    ServerTotals<DataStore> store_totals_{sim, stores_};
    std::vector<Server*> sessions_; // each session's web server, once it has one
    Variate new_session_;
    Variate ongoing_session_;
    Variate accept_;
    Variate reply_;
    Variate lookup_;
    std::optional<Variate> popularity_;
    std::vector<std::vector<Burst>> bursts_; // the bursts of each request type
    Stream placement_;
    Stream hits_;
    StablePool<Request> requests_;
    StablePool<Query> queries_;
    std::uint64_t in_flight_ = 0;
    std::uint64_t most_in_flight_;
    Counter served_tries_ = 0; // tries that no server refused
    Counter new_sessions_ = 0;
};

} // namespace strata::site
