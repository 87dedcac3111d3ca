/// The arrivals of an access log, with its traffic thinned or multiplied by `load.scale`.
#pragma once

#include <strata/system/site/logged_traffic.hpp>

namespace strata::site {

/// The logged requests arrive in their own seconds. Traffic beyond them consists of Poisson
/// arrivals that follow the log's rate, each a copy of a request from the same steady period. To
/// copy every request within its own second would magnify the log's chance clusters into peaks.
class LogReplay {
public:
    struct Arrival {
        const AccessLog::Request* request = nullptr;
        std::uint32_t session = 0;
        bool is_copy = false;
    };

    /// `load` must outlive the replay.
    LogReplay(Simulation& sim, const LoadConfig& load, const Streams& streams,
              std::function<void(const Arrival&)> arrive);

    /// Copies come from further clients, so that they are spread over the web servers.
    std::size_t sessions() const { return sessions_; }

private:
    /// How far the copies of one group have come.
    struct Cursor {
        std::size_t period = 0;
        std::size_t first = 0; ///< the position of that period's first request in the group
        double time = 0;       ///< in the log's seconds
    };

    void schedule_logged();
    void logged_arrives();
    void schedule_copy(std::size_t group);
    void copy_arrives(std::uint64_t group);
    Time simulated(double logged_time) const;

    Simulation& sim_;
    const LoadConfig& load_;
    const LoggedTraffic& traffic_;
    std::function<void(const Arrival&)> arrive_;
    Stream placement_;
    Stream copies_;
    std::size_t sessions_;
    std::size_t next_ = 0;
    // These two positions bound the logged requests that have the same second as the next one.
    std::size_t second_start_ = 0;
    std::size_t second_end_ = 0;
    double within_second_ = 0;
    std::vector<Cursor> cursors_;
};

} // namespace strata::site
