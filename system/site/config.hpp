/// A web site as its settings describe it. Times are in seconds.
#pragma once

#include <strata/kernel/analysis/model.hpp>
#include <strata/queueing/discipline.hpp>
#include <strata/system/config/model_source.hpp>
#include <strata/system/disk/storage.hpp>
#include <strata/traces/tables/access_log.hpp>

namespace strata::site {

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
    /// What a capacity search varies: the mean rate, the users, or the speed-up.
    double level = 0;
    double peak = 1; ///< the peak rate divided by the mean rate
    Time day = 0;
    double peak_hour = 0;
    Distribution think;
    std::shared_ptr<const AccessLog> log;
    double session_length = 1;
    std::uint32_t sessions = 1;
    Time timeout = forever;
    std::uint32_t retries = 0;
    Distribution backoff;

    /// The key that holds `level`.
    const char* level_key() const {
        return kind == Kind::closed ? "load.users"
               : kind == Kind::log  ? "load.speedup"
                                    : "load.rate";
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
    /// The request type of each path in the log. It is past the last type if none matches.
    std::vector<std::uint8_t> type_of_path;
    std::uint64_t most_present = 0;
};

} // namespace strata::site
