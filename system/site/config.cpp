#include <strata/kernel/quantity.hpp>
#include <strata/kernel/variates/call.hpp>
#include <strata/kernel/variates/speed.hpp>
#include <strata/queueing/network/reading.hpp>
#include <strata/system/site/config.hpp>
#include <strata/system/site/unused_site_keys.hpp>

#include <fmt/core.h>

namespace strata::site {
namespace {

constexpr std::uint32_t most_in_tier = 10'000;
constexpr std::uint32_t most_measured_servers = 256;
constexpr std::size_t most_types = 64;
constexpr std::size_t most_bursts = 64;

class SiteReader {
public:
    explicit SiteReader(ModelSource& source)
        : source_(source), parameters_(source.parameters), columns_(source.column_reader()) {}

    SiteConfig read() {
        read_load();
        site_.router = {.name = "router",
                        .cores = read_cores("router"),
                        .discipline = discipline_named("FIFO")};
        site_.new_session =
            read_demand("router.new_session", "to route the first request of a session");
        site_.ongoing_session = read_demand("router.ongoing_session", "to route any later request");
        site_.web = read_tier("web", "ready_first");
        site_.web.balance = read_balance("router.balance", "in_turn", "a new session's web server");
        site_.accept = read_demand("web.accept", "to take in a new request");
        site_.reply = read_demand("web.reply", "to send a request's answer");
        site_.app = read_tier("app", "FIFO");
        site_.app.balance =
            read_balance("app.balance", "least_loaded", "a request's application server");
        site_.data = read_tier("data", "FIFO");
        read_store();
        read_types();
        site_.most_present =
            parameters_.count64("run.most_present", 250'000, {1, 20'000'000},
                                "a run is stopped when this many requests and queries "
                                "are in flight, not counting one for each user");
        note_unused_site_keys(site_, parameters_);
        return std::move(site_);
    }

private:
    Distribution read_time(const std::string& key, const std::string& fallback,
                           const std::string& description) {
        return parameters_.parsed(key, fallback, description,
                                  [&](const std::string& text) { return endless(text); });
    }

    Distribution endless(const std::string& text) const {
        Distribution time = Distribution::parse_time(text, columns_);
        if (!time.is_renewal()) {
            throw Error("a site needs independent draws with no end; for measured values write "
                        "empirical(file=...)");
        }
        return time;
    }

    Demand read_demand(const std::string& key, const std::string& purpose) {
        const std::string section = key.substr(0, key.find('.'));
        const double speed = read_speed(parameters_, section == "request" ? "app" : section);
        return parameters_.parsed(
            key, "0", "the computing time " + purpose + ": a distribution, or the name of a work",
            [&](const std::string& text) {
                const std::vector<std::string> names = parameters_.members("work");
                if (std::count(names.begin(), names.end(), text) > 0) {
                    return Demand{Distribution::parse("0"), text, speed};
                }
                if (const std::string guess = suggestion(text, names);
                    !guess.empty() && !parse_duration(text)) {
                    throw Error("there is no such work" + guess);
                }
                return Demand{sped_up(endless(text), speed)};
            });
    }

    std::uint32_t read_cores(const std::string& tier) {
        return parameters_.count(tier + ".cores", 1, {1, 1'000'000},
                                 "the number of cores in each server");
    }

    TierConfig::Balance read_balance(const std::string& key, const std::string& fallback,
                                     const std::string& what) {
        const std::string rule = parameters_.choice(
            key, fallback, {"in_turn", "least_loaded", "random"}, "how " + what + " is picked");
        return rule == "in_turn"  ? TierConfig::Balance::in_turn
               : rule == "random" ? TierConfig::Balance::random
                                  : TierConfig::Balance::least_loaded;
    }

    /// Whether the goal or the precision is for a statistic such as `web300.utilization`.
    bool aims_at_one_server() const {
        const std::string aims =
            parameters_.peek("capacity.goal") + " " + parameters_.peek("run.precision_of");
        for (const std::string tier : {"web", "app", "data", "disk"}) {
            for (char digit = '1'; digit <= '9'; ++digit) {
                if (aims.find(tier + digit) != std::string::npos) {
                    return true;
                }
            }
        }
        return false;
    }

    TierConfig read_tier(const std::string& name, const std::string& policy) {
        TierConfig tier{name};
        tier.servers = parameters_.count(name + ".servers", 1, {0, most_in_tier},
                                         "the number of servers in this tier");
        if (tier.servers == 0) {
            parameters_.refuse(
                name + ".servers",
                "leaves the " + name +
                    " tier with no servers; give it at least one, and no work if it is not wanted");
        }
        tier.measures_each_server = tier.servers <= most_measured_servers || aims_at_one_server();
        tier.cores = read_cores(name);
        read_speed(parameters_, name); // even a tier with no work has the key
        tier.threads = parameters_.count(
            name + ".threads", unlimited, {1, 1'000'000, true},
            "the number of threads in each server; a request holds one until it is answered");
        tier.backlog = parameters_.count(
            name + ".backlog", unlimited, {0, 1'000'000, true},
            "the number of requests that may wait for a thread; more are refused");
        tier.discipline = parameters_.parsed(
            name + ".policy", policy,
            "which request gets a free core: ready_first, new_first, or a queueing discipline",
            [&](const std::string& text) {
                tier.new_first = lower_case(text) == "new_first";
                try {
                    return discipline_named(
                        tier.new_first || lower_case(text) == "ready_first" ? "PRIORITY" : text);
                } catch (const Error& error) {
                    throw Error(std::string(error.what()) +
                                ", and here also ready_first or new_first");
                }
            });
        tier.quantum =
            parameters_.duration(name + ".quantum", 0.001, "the time slice of the policy RR");
        if (tier.quantum < 1e-6) {
            parameters_.refuse(name + ".quantum",
                               "is under a microsecond; PS is the limit of so small a quantum");
        }
        return tier;
    }

    void read_load() {
        LoadConfig& load = site_.load;
        const std::string log = parameters_.text(
            "load.log", "", "an access log to replay, in the common or combined format");
        const std::uint32_t users = parameters_.count("load.users", 0, {0, 5'000'000},
                                                      "the number of users in a closed load");
        load.peak = parameters_.real("load.peak", 1, 1, 10,
                                     "a daily load's peak rate divided by its mean rate");
        const std::vector<std::string> kinds{"poisson", "daily", "closed", "log"};
        const std::string kind =
            parameters_.choice("load.kind", "auto", {"auto", "poisson", "daily", "closed", "log"},
                               "the kind of load; auto takes the first that is set of load.log, "
                               "load.users and load.peak");
        const std::string chosen = kind != "auto"  ? kind
                                   : !log.empty()  ? "log"
                                   : users > 0     ? "closed"
                                   : load.peak > 1 ? "daily"
                                                   : "poisson";
        load.kind = static_cast<LoadConfig::Kind>(std::find(kinds.begin(), kinds.end(), chosen) -
                                                  kinds.begin());
        const double rate = parameters_.parsed(
            "load.rate", "100", "the mean number of requests per second", parse_rate);
        load.speedup = parameters_.parsed(
            "load.speedup", "1",
            "how many times faster a log is replayed, which shortens its peaks too", parse_rate);
        const double scale = parameters_.real(
            "load.scale", 1, 1e-6, 1e9,
            "the factor by which a log's traffic is multiplied, while its peaks keep their length");
        load.spread_evenly =
            parameters_.choice("load.placement", "random", {"random", "even"},
                               "how the requests of each logged second are placed within it") ==
            "even";
        load.day = parameters_.duration("load.day", 86400, "the length of the day in a daily load");
        load.peak_hour =
            parameters_.real("load.peak_hour", 14, 0, 24, "the hour of a daily load's peak");
        load.think =
            read_time("load.think", "exponential(mean=5)",
                      "the time from an answer to the user's next request, in a closed load");
        load.session_length =
            parameters_.real("load.session_length", 1, 1, 1e9,
                             "the mean number of requests in a session; a log has its own");
        load.sessions = parameters_.count(
            "load.sessions", 1000, {1, 10'000'000},
            "the number of sessions that are open at once, in a Poisson or daily load");
        const Time timeout = parameters_.duration(
            "load.timeout", 0, "the time after which a client abandons a try; 0 for never");
        load.timeout = timeout > 0 ? timeout : forever;
        load.retries =
            parameters_.count("load.retries", 0, {0, 100},
                              "the number of further tries after a time-out or a refusal");
        load.backoff =
            read_time("load.backoff", "0", "the time that a client waits before each retry");
        load.level = chosen == "log" ? scale : chosen == "closed" ? users : rate;
        if (chosen == "closed" && users == 0) {
            parameters_.refuse("load.users", "leaves a closed load with nobody; give the number",
                               {"load.kind"});
        }
        if (chosen == "daily" && load.day < 1) {
            parameters_.refuse("load.day", "is under a second");
        }
        if (chosen == "log") {
            if (log.empty()) {
                parameters_.refuse("load.log", "must name the log", {"load.kind"});
            }
            load.log = source_.locate(log);
        }
    }

    void read_store() {
        DataConfig& store = site_.store;
        store.lookup = read_demand("data.lookup", "for a query at a data server");
        store.hit_rate = parameters_.real("data.hit_rate", 1, 0, 1,
                                          "the hit rate of the buffer cache, unless it has a size");
        store.cache_size = parameters_.size(
            "data.cache_size", 0, {},
            "the size of each data server's LRU buffer cache; 0 to use data.hit_rate");
        const std::uint64_t objects =
            parameters_.count64("data.objects", 100'000, {1, 1 << 24},
                                "the number of objects on each data server; a log has its own");
        const double skew =
            parameters_.real("data.skew", 1, 0, 10, "the exponent of the objects' Zipf popularity");
        store.object_size =
            parameters_.size("data.object_size", 8192, {1, 1 << 24}, "the size of each object");
        store.writes = parameters_.real("data.writes", 0, 0, 1,
                                        "the share of queries that write through to the disk");
        store.disk = StorageConfig::read(source_, "data.disk");
        if (store.cache_size > 0 && site_.load.log.empty()) {
            if (std::min(objects, store.cache_size / store.object_size) * site_.data.servers >
                30'000'000) {
                parameters_.refuse(
                    "data.cache_size",
                    "would keep more than 30 million objects in all; make them fewer and larger");
            }
            store.popularity = Distribution::parse(fmt::format("zipf({}, {})", objects, skew));
        }
    }

    RequestType read_type(const std::string& name, double usual_share) {
        const std::string section = "request." + name;
        RequestType type{name, parameters_.real(section + ".share", usual_share, 0, 1,
                                                "the share of all requests that are of this type")};
        type.matches = parameters_.parsed(
            section + ".match", "",
            "a logged request is of this type if its path contains one of these strings",
            list_items);
        const std::size_t count = parameters_.members(section + ".burst").size();
        for (std::size_t number = 1; number <= count; ++number) {
            const std::string burst = fmt::format("{}.burst.{}", section, number);
            if (parameters_.members(burst).empty() || number > most_bursts) {
                throw Error(
                    fmt::format("{}the bursts of {} must be tables numbered from 1 up to at most "
                                "{}, as in burst.1 = {{ compute = \"2ms\", queries = 1 }}",
                                parameters_.place_of(section + ".burst"), name, most_bursts));
            }
            type.bursts.push_back(
                {read_demand(burst + ".compute", "of this burst"),
                 read_time(
                     burst + ".queries", "0",
                     "the number of queries that this burst sends at once, or its distribution")});
            if (type.bursts.back().queries.mean > 1000) {
                parameters_.refuse(burst + ".queries", "is more than 1,000");
            }
        }
        return type;
    }

    void read_types() {
        const std::vector<std::string> names = parameters_.members("request");
        if (names.empty() || names.size() > most_types) {
            throw Error(fmt::format("{}a site needs from 1 to {} tables like [request.NAME]",
                                    parameters_.place_of("load"), most_types));
        }
        std::vector<double> shares;
        for (const std::string& name : names) {
            site_.types.push_back(read_type(name, names.size() == 1 ? 1 : 0));
            shares.push_back(site_.types.back().share);
        }
        try {
            check_probabilities(shares);
        } catch (const Error& error) {
            parameters_.refuse_unread("request.", 0);
            throw Error(fmt::format("{}the shares of the request types: {}",
                                    parameters_.place_of("request"), error.what()));
        }
    }

    ModelSource& source_;
    Parameters& parameters_;
    ColumnReader columns_;
    SiteConfig site_;
};

} // namespace

SiteConfig SiteConfig::read(ModelSource& source) {
    return SiteReader(source).read();
}

void SiteConfig::supply(const std::string& work, const Distribution& time) {
    std::vector<Demand*> demands{&new_session, &ongoing_session, &accept, &reply, &store.lookup};
    for (RequestType& type : types) {
        for (RequestType::Burst& burst : type.bursts) {
            demands.push_back(&burst.compute);
        }
    }
    for (Demand* const demand : demands) {
        demand->time = demand->work == work ? sped_up(time, demand->speed) : demand->time;
    }
}

} // namespace strata::site
