/// The load on a site: who asks for what and when, how long they wait, and what they see.
#pragma once

#include <strata/kernel/stable_pool.hpp>
#include <strata/system/site/log_replay.hpp>

namespace strata::site {

/// The parts of a request's response time. Of queries that run in parallel, only the last to return
/// counts.
enum TimePart : std::uint8_t {
    at_router,
    web_queue,
    web_compute,
    app_queue,
    app_compute,
    data_queue,
    data_compute,
    at_disk,
    in_retries,
    parts
};

inline constexpr std::array<const char*, parts> part_names{
    "router",     "web_queue",    "web_compute", "app_queue", "app_compute",
    "data_queue", "data_compute", "disk",        "retries"};

class Clients;

/// A request as its client sees it. It lasts over all the tries that are made for it.
struct ClientRequest {
    Time first_sent = 0;
    Time last_sent = 0; ///< the latest try's start
    std::uint32_t type = 0;
    std::uint32_t session = 0;
    bool new_session = false;
    std::uint32_t retries = 0;
    const AccessLog::Request* logged = nullptr;
    bool is_copy = false; ///< it is a copy of `logged`, which `load.scale` has added
    /// This points at the present try's pointer to this request, which a time-out sets to null.
    ClientRequest** try_link = nullptr;
    EventId timeout;
    Clients* clients = nullptr;
};

class Clients {
public:
    /// `send` must start a try, set the request's `try_link`, and lead to a call of `answer` or
    /// `refuse`.
    Clients(Model& model, const SiteConfig& site, const Streams& streams,
            std::function<void(ClientRequest&)> send);

    void answer(ClientRequest& request, const std::array<Time, parts>& spent);
    void refuse(ClientRequest& request);

    std::size_t sessions() const;
    Counter arrivals() const { return arrivals_; }
    std::uint64_t waiting() const { return arrivals_ - failures_ - responses_.count(); }

private:
    ClientRequest& new_request(std::uint64_t session);
    void arrive(std::uint64_t user);
    void arrive_from_log(const LogReplay::Arrival& arrival);
    void begin(ClientRequest& request);
    void try_once(ClientRequest& request);
    void retry_or_fail(ClientRequest& request);
    void end(ClientRequest& request);
    void register_measures(Measures& measures) const;

    Model& model_;
    Simulation& sim_;
    const SiteConfig& site_;
    const LoadConfig& load_;
    std::function<void(ClientRequest&)> send_;
    Variate gaps_;
    Variate backoff_;
    Stream types_;
    Stream sessions_;
    std::vector<double> shares_; // cumulative shares of the request types
    std::optional<LogReplay> replay_;
    StablePool<ClientRequest> requests_;

    Counter arrivals_ = 0;
    Counter tries_ = 0;
    Counter timeouts_ = 0;
    Counter refusals_ = 0;
    Counter failures_ = 0;
    Tally responses_;
    Quantiles response_histogram_;
    TimeAverage present_;
    std::array<double, parts> spent_{};
    std::vector<Tally> by_type_;
    std::vector<Tally> by_hour_;
};

} // namespace strata::site
