/// A web site as its settings describe it. Times are in seconds.
#pragma once

#include <strata/kernel/analysis/model.hpp>
#include <strata/queueing/discipline.hpp>
#include <strata/system/config/model_source.hpp>
#include <strata/system/disk/storage.hpp>

namespace strata::site {

struct LoggedTraffic;

/// A time of computing: a distribution, or the name of a work that has yet to be measured.
struct Demand {
    Distribution time;
    std::string work;
    double speed = 1; ///< the tier's speed, already applied to `time`
};

struct TierConfig {
    enum class Balance { in_turn, least_loaded, random };

    std::string name;
    std::uint32_t servers = 1;
    std::uint32_t cores = 1;
    std::uint32_t threads = unlimited;
    /// The most requests that may wait for a thread. Any more are refused.
    std::uint32_t backlog = unlimited;
    Discipline discipline;
    Time quantum = 0;
    /// Under a priority discipline, this says whether new requests go before resumed ones.
    bool new_first = false;
    Balance balance = Balance::in_turn;
    /// Whether each server's statistics are measures, with a warm-up and intervals. A measure is
    /// recorded hundreds of times in a run, which is too costly for the servers of a large tier.
    bool measures_each_server = true;
};

struct RequestType {
    struct Burst {
        Demand compute;
        Distribution queries;
    };

    std::string name;
    double share = 0;
    std::vector<std::string> matches; ///< parts of a logged path
    std::vector<Burst> bursts;        ///< empty if the web server answers alone
};

struct LoadConfig {
    enum class Kind { poisson, daily, closed, log };

    Kind kind = Kind::poisson;
    /// What a capacity search varies: the mean rate, the users, or the scale of a log's traffic.
    double level = 0;
    double peak = 1; ///< the peak rate divided by the mean rate
    Time day = 0;
    double peak_hour = 0;
    Distribution think;
    std::string log; ///< the path of the access log
    /// This is null until `SiteSimulator::read_log` has been called.
    std::shared_ptr<const LoggedTraffic> traffic;
    double speedup = 1;
    bool spread_evenly = false; ///< how the requests of a logged second are placed in it
    /// The log's seconds from `from` up to, but not including, `to` are replayed.
    std::int64_t from = 0;
    std::int64_t to = std::numeric_limits<std::int64_t>::max();
    double session_length = 1;
    std::uint32_t sessions = 1;
    Time timeout = forever;
    std::uint32_t retries = 0;
    Distribution backoff;

    /// The key that holds `level`.
    const char* level_key() const {
        return kind == Kind::closed ? "load.users" : kind == Kind::log ? "load.scale" : "load.rate";
    }
};

struct DataConfig {
    Demand lookup;
    double hit_rate = 1; ///< used only if `cache_size` is 0
    std::uint64_t cache_size = 0;
    std::uint64_t object_size = 0;
    /// Which of a server's objects a query asks for, if the cache has a size.
    std::optional<Distribution> popularity;
    double writes = 0;
    StorageConfig disk;
};

struct SiteConfig {
    /// Throws `Error`.
    static SiteConfig read(ModelSource& source);

    /// Gives the demands that name `work` their time.
    void supply(const std::string& work, const Distribution& time);

    LoadConfig load;
    TierConfig router;
    TierConfig web;
    TierConfig app;
    TierConfig data;
    Demand new_session;
    Demand ongoing_session;
    Demand accept;
    Demand reply;
    DataConfig store;
    std::vector<RequestType> types;
    std::uint64_t most_present = 0;
};

} // namespace strata::site
