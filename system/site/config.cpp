#include <strata/kernel/quantity.hpp>
#include <strata/kernel/variates/call.hpp>
#include <strata/kernel/variates/speed.hpp>
#include <strata/queueing/network/reading.hpp>
#include <strata/system/site/config.hpp>

#include <fmt/core.h>

namespace strata::site {
namespace {

constexpr std::uint32_t most_in_tier = 10'000;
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
            read_demand("router.new_session", "to switch the first request of a session");
        site_.ongoing_session = read_demand("router.ongoing_session", "to switch any other");
        site_.web = read_tier("web", "ready_first");
        site_.web.balance = read_balance("router.balance", "in_turn", "a new session's web server");
        site_.accept = read_demand("web.accept", "to take in a new request");
        site_.reply = read_demand("web.reply", "to send its answer");
        site_.app = read_tier("app", "FIFO");
        site_.app.balance =
            read_balance("app.balance", "least_loaded", "a request's application server");
        site_.data = read_tier("data", "FIFO");
        read_store();
        read_types();
        site_.most_present = parameters_.count64("run.most_present", 250'000, {1, 20'000'000},
                                                 "a run is stopped when requests and queries in "
                                                 "flight, beyond the users, grow to so many");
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
            key, "0", "computing " + purpose + ": a distribution, or the name of a work",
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
        return parameters_.count(tier + ".cores", 1, {1, 1'000'000}, "of each server");
    }

    TierConfig::Balance read_balance(const std::string& key, const std::string& fallback,
                                     const std::string& what) {
        const std::string rule = parameters_.choice(
            key, fallback, {"in_turn", "least_loaded", "random"}, "how " + what + " is picked");
        return rule == "in_turn"  ? TierConfig::Balance::in_turn
               : rule == "random" ? TierConfig::Balance::random
                                  : TierConfig::Balance::least_loaded;
    }

    TierConfig read_tier(const std::string& name, const std::string& policy) {
        TierConfig tier{name};
        tier.servers = parameters_.count(name + ".servers", 1, {0, most_in_tier}, "in this tier");
        if (tier.servers == 0) {
            parameters_.refuse(
                name + ".servers",
                "leaves the " + name +
                    " tier with no servers; give it at least one, and no work if it is not wanted");
        }
        tier.cores = read_cores(name);
        read_speed(parameters_, name); // even a tier with no work has the key
        tier.threads =
            parameters_.count(name + ".threads", unlimited, {1, 1'000'000, true},
                              "of each server; a request holds one until it is answered");
        tier.backlog = parameters_.count(name + ".backlog", unlimited, {0, 1'000'000, true},
                                         "requests that may wait for a thread; more are refused");
        tier.discipline = parameters_.parsed(
            name + ".policy", policy,
            "who gets a core: ready_first, new_first, or a queueing discipline",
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
        tier.quantum = parameters_.duration(name + ".quantum", 0.001, "of RR");
        if (tier.quantum < 1e-6) {
            parameters_.refuse(name + ".quantum",
                               "is under a microsecond; PS is the limit of so small a quantum");
        }
        return tier;
    }

    void read_load() {
        LoadConfig& load = site_.load;
        const std::string log =
            parameters_.text("load.log", "", "an access log, in the common or combined format");
        const std::uint32_t users = parameters_.count("load.users", 0, {0, 5'000'000},
                                                      "closed: how many ask, wait and think");
        load.peak =
            parameters_.real("load.peak", 1, 1, 10, "daily: the highest rate over the mean one");
        const std::vector<std::string> kinds{"poisson", "daily", "closed", "log"};
        const std::string kind = parameters_.choice(
            "load.kind", "auto", {"auto", "poisson", "daily", "closed", "log"},
            "auto takes the first that is set of load.log, load.users and load.peak");
        const std::string chosen = kind != "auto"  ? kind
                                   : !log.empty()  ? "log"
                                   : users > 0     ? "closed"
                                   : load.peak > 1 ? "daily"
                                                   : "poisson";
        load.kind = static_cast<LoadConfig::Kind>(std::find(kinds.begin(), kinds.end(), chosen) -
                                                  kinds.begin());
        const double rate =
            parameters_.parsed("load.rate", "100", "requests a second, on average", parse_rate);
        const double speedup = parameters_.parsed(
            "load.speedup", "1", "log: how many times faster it is replayed", parse_rate);
        load.day = parameters_.duration("load.day", 86400,
                                        "daily: the length of the day, which can be shortened");
        load.peak_hour = parameters_.real("load.peak_hour", 14, 0, 24, "daily: when the peak is");
        load.think = read_time("load.think", "exponential(mean=5)",
                               "closed: from an answer to the next request");
        load.session_length =
            parameters_.real("load.session_length", 1, 1, 1e9,
                             "requests in a session, on average; a log has its own");
        load.sessions = parameters_.count("load.sessions", 1000, {1, 10'000'000},
                                          "Poisson and daily: sessions that are open at once");
        const Time timeout = parameters_.duration(
            "load.timeout", 0, "a client gives a try up after this long; 0 for never");
        load.timeout = timeout > 0 ? timeout : forever;
        load.retries = parameters_.count("load.retries", 0, {0, 100},
                                         "further tries, after a time-out or a refusal");
        load.backoff = read_time("load.backoff", "0", "before each of them");
        load.level = chosen == "log" ? speedup : chosen == "closed" ? users : rate;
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
            load.log = std::make_shared<const AccessLog>(AccessLog::read(source_.locate(log)));
            if (!load.log->warning.empty()) {
                source_.warnings.push_back(load.log->warning);
            }
        }
    }

    void read_store() {
        DataConfig& store = site_.store;
        store.lookup = read_demand("data.lookup", "for a query");
        store.hit_rate =
            parameters_.real("data.hit_rate", 1, 0, 1, "of the buffer cache, unless it has a size");
        store.cache_size = parameters_.size(
            "data.cache_size", 0, {}, "of each server's LRU buffer cache; 0 to use data.hit_rate");
        const std::uint64_t objects =
            parameters_.count64("data.objects", 100'000, {1, 1 << 24},
                                "on each server, for that cache; a log has its own");
        const double skew = parameters_.real("data.skew", 1, 0, 10, "of their Zipf popularity");
        store.object_size = parameters_.size("data.object_size", 8192, {1, 1 << 24}, "of each");
        store.writes = parameters_.real("data.writes", 0, 0, 1,
                                        "the share of queries that write through to the disk");
        store.disk = StorageConfig::read(source_, "data.disk");
        if (store.cache_size > 0 && !site_.load.log) {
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
        RequestType type{
            name, parameters_.real(section + ".share", usual_share, 0, 1, "of all requests")};
        type.matches =
            parameters_.parsed(section + ".match", "",
                               "a logged path with one of these in it is of this type", list_items);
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
                {read_demand(burst + ".compute", "in this burst"),
                 read_time(burst + ".queries", "0",
                           "then sent to the data servers together: a number or a distribution")});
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
        for (std::size_t i = 0; site_.load.log && i < site_.load.log->paths.size(); ++i) {
            const auto matched =
                std::find_if(site_.types.begin(), site_.types.end(), [&](const RequestType& type) {
                    return std::any_of(
                        type.matches.begin(), type.matches.end(), [&](const std::string& part) {
                            return site_.load.log->paths[i].find(part) != std::string::npos;
                        });
                });
            site_.type_of_path.push_back(static_cast<std::uint8_t>(matched - site_.types.begin()));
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
