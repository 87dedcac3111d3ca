#include <strata/kernel/quantity.hpp>
#include <strata/kernel/variates/call.hpp>
#include <strata/kernel/variates/speed.hpp>
#include <strata/queueing/network/reading.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

constexpr std::size_t most_stations = 1000;
constexpr const char* nobody_waits = "nobody waits where the servers are unlimited";

class NetworkReader {
public:
    NetworkReader(Parameters& parameters, const ColumnReader& read_column)
        : parameters_(parameters), read_column_(read_column),
          names_(members("station", most_stations)) {}

    NetworkSpec read() {
        NetworkSpec spec;
        for (const std::string& name : members("class", NetworkSpec::most_classes)) {
            spec.classes.push_back(read_class(name));
        }
        for (const std::string& name : names_) {
            spec.stations.push_back(read_station(name));
            double mean = forever;
            for (std::size_t kind = 0; kind < spec.classes.size(); ++kind) {
                const Distribution* const service = spec.service(spec.stations.size() - 1, kind);
                mean =
                    service != nullptr && service->mean > 0 ? std::min(mean, service->mean) : mean;
            }
            if (!spec.stations.back().joins) {
                read_waiting(parameters_, "station." + name, mean, read_column_,
                             spec.stations.back());
                read_station_speed(parameters_, "station." + name, spec);
            }
        }
        note_unused_priorities(spec);
        return spec;
    }

private:
    void note_unused_priorities(const NetworkSpec& spec) {
        const bool heeded = std::ranges::any_of(spec.stations, [](const StationSpec& station) {
            return station.discipline.by_priority;
        });
        for (const ClassSpec& kind : spec.classes) {
            if (!heeded || spec.classes.size() == 1) {
                parameters_.note_unused("class." + kind.name + ".priority",
                                        heeded
                                            ? "there is no other class"
                                            : "no station's discipline is PRIORITY or PREEMPTIVE");
            }
        }
    }

    std::vector<std::string> members(const std::string& section, std::size_t most) const {
        std::vector<std::string> names = parameters_.members(section);
        if (names.empty() || names.size() > most) {
            throw Error(
                fmt::format("{}a network needs from 1 to {} tables like [{}.NAME], and has {}",
                            parameters_.place_of(section), most, section, names.size()));
        }
        for (const std::string& name : names) {
            if (name.empty() || lower_case(name) == "exit" ||
                std::isalpha(static_cast<unsigned char>(name[0])) == 0 ||
                !std::all_of(name.begin(), name.end(), [](unsigned char c) {
                    return std::isalnum(c) != 0 || c == '_' || c == '-';
                })) {
                throw Error(fmt::format("{}{} cannot name a {}; start with a letter, use letters, "
                                        "digits and _, and avoid \"exit\"",
                                        parameters_.place_of(fmt::format("{}.{}", section, name)),
                                        quote(name), section));
            }
        }
        return names;
    }

    std::uint32_t station_named(const std::string& name) const {
        const auto found = std::find(names_.begin(), names_.end(), name);
        if (found != names_.end() || lower_case(name) == "exit") {
            return found == names_.end() ? outside
                                         : static_cast<std::uint32_t>(found - names_.begin());
        }
        std::vector<std::string> known = names_;
        known.emplace_back("exit");
        const std::string guess = suggestion(name, known);
        known.erase(known.begin() + std::min<std::ptrdiff_t>(std::ssize(names_), 12),
                    known.end() - 1);
        throw Error(quote(name) + " is an unknown station" +
                    (guess.empty() ? "; write " + alternatives(known) : guess));
    }

    /// Reads a route such as "a", "a, b" or "a = 0.8, exit = 0.2".
    Route parse_targets(std::string text) const {
        std::replace_if(
            text.begin(), text.end(), [](char c) { return c == '=' || c == ':'; }, ' ');
        Route route{.targets = {}, .chances = {}};
        for (const std::string& item : list_items(text)) {
            if (const std::optional<double> chance = parse_real(item)) {
                route.chances.push_back(*chance);
            } else {
                route.targets.push_back(station_named(item));
            }
        }
        if (route.targets.empty() ||
            (!route.chances.empty() && route.chances.size() != route.targets.size())) {
            throw Error("give one station, a list of them, or a probability for each");
        }
        if (route.chances.empty()) {
            route.chances.assign(route.targets.size(),
                                 1 / static_cast<double>(route.targets.size()));
        }
        check_probabilities(route.chances);
        return route;
    }

    Route read_route(const std::string& section, const std::string& fallback) {
        const std::string key = section + ".to";
        Route route;
        if (const auto table = parameters_.members(key); !table.empty() && !parameters_.has(key)) {
            std::string text;
            for (const std::string& target : table) {
                text += fmt::format("{} {} ", target,
                                    parameters_.real(fmt::format("{}.{}", key, target), 0, 0, 1,
                                                     "the probability of going to this station"));
            }
            try {
                route = parse_targets(text);
            } catch (const Error& error) {
                throw Error(fmt::format("{}{}: {}", parameters_.place_of(key), key, error.what()));
            }
        } else {
            for (const std::string& target : table) {
                parameters_.let_pass(fmt::format("{}.{}", key, target));
            }
            route = parameters_.parsed(
                key, fallback,
                "where customers go next: a station or exit, a list, or a table of probabilities",
                [&](const std::string& text) { return parse_targets(text); });
        }
        const std::vector<std::string> rules{"random", "in_turn", "shortest", "fork"};
        const std::string rule = parameters_.choice(
            section + ".routing", "random", rules,
            "how customers choose among the stations in `to`; a fork goes to all");
        if (route.targets.size() == 1 && rule != "fork") {
            parameters_.note_unused(section + ".routing", key + " leaves no choice");
        }
        route.rule =
            static_cast<Route::Rule>(std::find(rules.begin(), rules.end(), rule) - rules.begin());
        const auto [least, most] = std::minmax_element(route.chances.begin(), route.chances.end());
        if (route.rule != Route::Rule::random && *least != *most) {
            parameters_.refuse(section + ".routing",
                               "takes a plain list in \"to\", with no probabilities");
        }
        if (route.rule == Route::Rule::shortest &&
            std::count(route.targets.begin(), route.targets.end(), outside) > 0) {
            parameters_.refuse(section + ".routing", "cannot compare exit, which has no queue");
        }
        return route;
    }

    /// Reads the distribution in `key`, or makes an exponential one from the rate in `rate_key`.
    std::optional<Distribution> read_time_or_rate(const std::string& key,
                                                  const std::string& rate_key,
                                                  const std::string& description) {
        std::optional<Distribution> time = read_time(parameters_, key, description, read_column_);
        const double rate = parameters_.parsed(
            rate_key, "", "a rate, which stands for exponential times with that rate",
            [](const std::string& text) { return text.empty() ? 0 : parse_rate(text); });
        if (time && rate > 0) {
            parameters_.refuse(rate_key, "and " + key + " are both set; keep one", {key});
        }
        return rate > 0 ? Distribution::parse(fmt::format("exponential(rate={})", rate)) : time;
    }

    std::optional<Distribution> read_service(const std::string& section) {
        return read_time_or_rate(section + ".service", section + ".service_rate",
                                 "the distribution of service times");
    }

    ClassSpec read_class(const std::string& name) {
        const std::string section = "class." + name;
        ClassSpec kind{.name = name};
        const auto gaps =
            read_time_or_rate(section + ".arrivals", section + ".arrival_rate",
                              "the distribution of an open class's times between arrivals");
        kind.population = parameters_.count(section + ".population", 0, {0, most_servers},
                                            "the number of customers in a closed class");
        const auto think =
            read_time(parameters_, section + ".think",
                      "a closed class's think time, from leaving to coming back [0]", read_column_);
        if (gaps.has_value() == kind.closed() || (think && gaps)) {
            parameters_.refuse_unread(section + ".arr", 0);
            throw Error(fmt::format("{}class {} needs either arrivals (or an arrival_rate), or a "
                                    "population with any think time; and not both",
                                    parameters_.place_of(section), name));
        }
        kind.gaps = gaps ? *gaps : think ? *think : Distribution::parse("0");
        read_arrival_limits(parameters_, section, kind);
        kind.priority = static_cast<std::int32_t>(
            parameters_.count(section + ".priority", 0, {0, 1'000'000},
                              "the class's priority; the lowest number is served first"));
        kind.entry = read_route(section, names_[0]);
        if (std::count(kind.entry.targets.begin(), kind.entry.targets.end(), outside) > 0) {
            throw Error(fmt::format("{}class {} must enter at a station, and not at exit",
                                    parameters_.place_of(section + ".to"), name));
        }
        for (const std::string& station : parameters_.members(section + ".at")) {
            const std::string own = fmt::format("{}.at.{}", section, station);
            if (std::count(names_.begin(), names_.end(), station) == 0) {
                throw Error(fmt::format("{}{} is an unknown station{}", parameters_.place_of(own),
                                        quote(station), suggestion(station, names_)));
            }
            ClassSpec::StationOverride& at = kind.at[station_named(station)];
            at.service = read_service(own);
            if (!parameters_.place_of(own + ".to").empty()) {
                at.route = read_route(own, "exit");
            }
        }
        return kind;
    }

    StationSpec read_station(const std::string& name) {
        const std::string section = "station." + name;
        StationSpec station{.name = name};
        const std::string kind = parameters_.choice(
            section + ".kind", "queue", {"queue", "delay", "join"},
            "a delay serves all at once; a join waits for all the branches of a fork");
        station.joins = kind == "join";
        station.route = read_route(section, "exit");
        if (station.joins) {
            return station;
        }
        station.service = read_service(section);
        const Range range{1, most_servers, true};
        station.servers = kind == "delay" ? unlimited
                                          : parameters_.count(section + ".servers", 1, range,
                                                              "the number of identical servers");
        station.capacity =
            parameters_.count(section + ".capacity", unlimited, range,
                              "the most customers present, including those in service");
        if (station.capacity < station.servers && station.servers != unlimited) {
            parameters_.refuse(section + ".capacity",
                               "is less than the servers; it counts those in service too");
        }
        station.blocks = parameters_.choice(section + ".when_full", "lose", {"lose", "block"},
                                            "whether a full station loses a customer, or blocks it "
                                            "at its last server until there is room") == "block";
        station.discipline = parameters_.parsed(
            section + ".discipline", "FIFO", "the order of service; see `strata list disciplines`",
            discipline_named);
        if (station.capacity == unlimited) {
            parameters_.note_unused(section + ".when_full", "the station's capacity is unlimited");
        }
        if (station.servers == unlimited) {
            parameters_.note_unused(section + ".discipline", nobody_waits);
        }
        return station;
    }

    Parameters& parameters_;
    const ColumnReader& read_column_;
    std::vector<std::string> names_;
};

} // namespace

double parse_rate(const std::string& text) {
    const std::optional<std::uint64_t> count = parse_count(text);
    const std::optional<double> rate = count ? static_cast<double>(*count) : parse_real(text);
    if (!rate) {
        throw Error("a rate is a number, such as 0.8 or 1/4.5");
    }
    if (*rate <= 0) {
        throw Error(
            fmt::format("the rate is {}, and must be above 0", *rate < 0 ? "negative" : "zero"));
    }
    if (*rate < 1e-100 || *rate > 1e100) {
        throw Error("a rate lies between 1e-100 and 1e100");
    }
    return *rate;
}

std::optional<Distribution> read_time(Parameters& parameters, const std::string& key,
                                      const std::string& description,
                                      const ColumnReader& read_column,
                                      const std::string& fallback) {
    return parameters.parsed(key, fallback, description, [&](const std::string& text) {
        return text.empty() ? std::nullopt
                            : std::optional(Distribution::parse_time(text, read_column));
    });
}

void read_waiting(Parameters& parameters, const std::string& section, double mean_service,
                  const ColumnReader& read_column, StationSpec& station) {
    const std::string key = section + ".quantum";
    const Time quantum = parameters.duration(
        key, 0, "the length of a turn under RR; 0 for a tenth of the mean service time");
    if (!station.discipline.slices) {
        parameters.note_unused(key,
                               "the discipline is " + station.discipline.name + ", and not RR");
    }
    if (station.servers == unlimited) {
        for (const char* const ending : {".quantum", ".balk", ".patience"}) {
            parameters.note_unused(section + ending, nobody_waits);
        }
    }
    const bool scaled = mean_service > 0 && mean_service < forever;
    station.quantum = quantum > 0 ? quantum : scaled ? mean_service / 10 : 1;
    if (station.discipline.slices && scaled && station.quantum < mean_service / 1e4) {
        parameters.refuse(key, "would cut a service into more than 10,000 turns; PS is the limit "
                               "of so small a quantum");
    }
    station.balk = read_time(
        parameters, section + ".balk",
        "an arrival who would wait turns away if so many are waiting: a number or a distribution",
        read_column);
    station.patience = read_time(
        parameters, section + ".patience",
        "the wait after which a customer leaves, if its service has not begun", read_column);
    if (station.patience && station.discipline.shares) {
        parameters.refuse(section + ".patience",
                          "means nothing under PS, where service begins at once");
    }
}

double read_station_speed(Parameters& parameters, const std::string& section, NetworkSpec& spec) {
    const double speed = read_speed(parameters, section);
    const auto speed_up = [speed](std::optional<Distribution>& service) {
        if (service) {
            service = sped_up(*service, speed);
        }
    };
    speed_up(spec.stations.back().service);
    for (ClassSpec& kind : spec.classes) {
        if (const auto own = kind.at.find(static_cast<std::uint32_t>(spec.stations.size() - 1));
            own != kind.at.end()) {
            speed_up(own->second.service);
        }
    }
    return speed;
}

void read_arrival_limits(Parameters& parameters, const std::string& section, ClassSpec& kind) {
    kind.first = parameters.parsed(section + ".first", "",
                                   "the time of the first arrival, if not after one gap",
                                   [](const std::string& text) {
                                       const std::optional<Time> time = parse_duration(text);
                                       if (!text.empty() && time.value_or(-1) < 0) {
                                           throw Error("it takes a time of 0 or more");
                                       }
                                       return time;
                                   });
    kind.count =
        parameters.count64(section + ".count", 0, {},
                           "the number of arrivals after which no more come; 0 for no limit");
}

NetworkSpec read_network(Parameters& parameters, const ColumnReader& read_column) {
    return NetworkReader(parameters, read_column).read();
}

} // namespace strata
