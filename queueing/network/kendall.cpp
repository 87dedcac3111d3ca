#include <strata/kernel/quantity.hpp>
#include <strata/kernel/variates/call.hpp>
#include <strata/queueing/network/reading.hpp>

#include <fmt/core.h>

#include <utility>

namespace strata {
namespace {

/// A distribution in Kendall's notation: M, D, Ek, H2 or G.
struct KendallSymbol {
    char symbol = 'm';
    std::uint64_t phases = 1;
};

struct Kendall {
    KendallSymbol arrivals;
    KendallSymbol service;
    std::vector<std::uint32_t> numbers; ///< servers, capacity, population
    Discipline discipline = discipline_named("FIFO");
};

std::optional<KendallSymbol> letter_of(std::string word) {
    std::erase(word, '_');
    if (word == "m" || word == "d" || word == "g" || word == "gi" || word == "h2" || word == "h") {
        return KendallSymbol{word[0]};
    }
    const std::uint64_t phases = word[0] == 'e' ? parse_count(word.substr(1)).value_or(0) : 0;
    return phases > 0 && phases <= 10'000 ? std::optional(KendallSymbol{'e', phases})
                                          : std::nullopt;
}

Kendall parse_kendall(std::string text) {
    std::erase_if(text, [](char c) { return c == '(' || c == ')'; });
    std::replace(text.begin(), text.end(), ':', '/'); // Taha's (M/M/1):(FCFS/inf/inf)
    Kendall kendall;
    std::vector<KendallSymbol> letters;
    bool has_discipline = false;
    for (std::size_t start = 0, end = 0; start <= text.size(); start = end + 1) {
        end = std::min(text.find('/', start), text.size());
        const std::string_view given = trim(std::string_view(text).substr(start, end - start));
        const std::string word = lower_case(given);
        const bool endless =
            word == "inf" || word == "infinity" || word == "\u221e" || word == "unlimited";
        if (const auto letter = letter_of(word); letter && letters.size() < 2) {
            letters.push_back(*letter);
        } else if (endless || (!word.empty() && word.find_first_not_of("-.0123456789") != 0)) {
            const std::uint64_t number = endless ? unlimited : parse_count(word).value_or(0);
            if (number == 0 || (!endless && number > most_servers)) {
                throw Error(quote(given) + " is not a number from 1 to 10M, or inf");
            }
            kendall.numbers.push_back(static_cast<std::uint32_t>(number));
        } else if (word.size() < 2 || (letters.size() < 2 && word.size() == 2 && word[0] == 'e')) {
            throw Error(quote(given) + (letters.size() < 2
                                            ? " is not M, D, E2 (or E3 and so on), H2 or G"
                                            : " stands where a number should, as in M/M/2/10"));
        } else if (std::exchange(has_discipline, true)) {
            throw Error(quote(given) + " would be a second discipline");
        } else {
            kendall.discipline = discipline_named(given);
        }
    }
    if (letters.size() < 2 || kendall.numbers.empty() || kendall.numbers.size() > 3) {
        throw Error("write ARRIVALS/SERVICE/SERVERS, and after that any capacity, population and "
                    "discipline, as in M/M/1 or M/D/2/10/LIFO");
    }
    kendall.arrivals = letters[0];
    kendall.service = letters[1];
    kendall.numbers.resize(3, unlimited);
    if (kendall.numbers[1] < kendall.numbers[0]) {
        throw Error("the capacity is less than the servers; it counts those in service too");
    }
    return kendall;
}

/// The arrivals' or the service's distribution for each class.
struct ClassTimes {
    std::vector<Distribution> times;
    std::string words;
};

bool fits(const KendallSymbol& letter, const Distribution& time) {
    return letter.symbol == 'g' || !time.is_renewal() ||
           (letter.symbol == 'm'   ? time.exponential
            : letter.symbol == 'd' ? time.is_constant()
            : letter.symbol == 'e' ? std::abs(time.variance * static_cast<double>(letter.phases) /
                                                  (time.mean * time.mean) -
                                              1) < 1e-9
                                   : lower_case(time.text).starts_with("hyper"));
}

ClassTimes read_class_times(Parameters& parameters, const KendallSymbol& letter,
                            const std::string& noun, const std::string& singular, double scv,
                            const ColumnReader& read_column) {
    const std::string key = "queue." + noun;
    const std::string rate_key = "queue." + singular + "_rate";
    const std::vector<double> rates = parameters.parsed(
        rate_key, "",
        fmt::format("the {0} rate, or one for each priority class (--{0}-rate)", singular),
        [](const std::string& text) {
            std::vector<double> all;
            if (text.starts_with("0,")) {
                throw Error("decimals take a point; a comma parts the rates of priority classes");
            }
            for (const std::string& item : list_items(text)) {
                all.push_back(parse_rate(item));
            }
            return all;
        });
    if (const auto time =
            read_time(parameters, key,
                      fmt::format("the distribution of the {} times, in place of a rate (--{})",
                                  noun == "service" ? noun : "interarrival", noun),
                      read_column)) {
        if (!rates.empty()) {
            parameters.refuse(rate_key, "and " + key + " are both set; keep one", {key});
        }
        if (!fits(letter, *time)) {
            parameters.refuse(key, "is not what the notation says; write G in that place");
        }
        return {
            {*time},
            fmt::format("{} {} {}", noun, noun == "service" ? "times" : "with gaps",
                        time->text.size() <= 60 ? time->text : time->text.substr(0, 57) + "...")};
    }
    if (letter.symbol == 'g') {
        throw UsageError(fmt::format(
            "G needs its distribution: give --{} \"uniform(0, 2)\" or the like, and no rate",
            noun));
    }
    if (rates.empty()) {
        throw UsageError(fmt::format("the queue needs --{}-rate", singular));
    }
    ClassTimes class_times;
    std::string listed;
    for (const double rate : rates) {
        listed += fmt::format("{}{:.6g}", listed.empty() ? "" : ", ", rate);
        class_times.times.push_back(Distribution::parse(
            letter.symbol == 'd'   ? fmt::format("{}", 1 / rate)
            : letter.symbol == 'h' ? fmt::format("hyperexponential(mean={}, scv={})", 1 / rate, scv)
                                   : fmt::format("erlang({}, mean={})", letter.phases, 1 / rate)));
    }
    const std::string shape = letter.symbol == 'd'   ? "deterministic"
                              : letter.symbol == 'h' ? fmt::format("hyperexponential (scv {})", scv)
                              : letter.symbol == 'e' ? fmt::format("Erlang-{}", letter.phases)
                              : noun == "service"    ? "exponential"
                                                     : "Poisson";
    class_times.words =
        fmt::format("{} {} at rate{} {}", shape, noun, rates.size() > 1 ? "s" : "", listed);
    return class_times;
}

std::string in_words(const ClassTimes& arrivals, const ClassTimes& service,
                     const NetworkSpec& spec) {
    const StationSpec& station = spec.stations[0];
    const ClassSpec& kind = spec.classes[0];
    const auto count = [](std::uint32_t number) {
        return number == unlimited ? "unlimited" : format_count(number);
    };
    return fmt::format(
        "{}{}; {}\n{} server{}, {} capacity{}, {} population{}\n{}, {}{}", arrivals.words,
        kind.closed() ? " from each idle source" : "", service.words, count(station.servers),
        station.servers == 1 ? "" : "s", station.capacity == unlimited ? "unlimited" : "a",
        station.capacity == unlimited
            ? ""
            : " of " + count(station.capacity) + " (those in service included)",
        kind.closed() ? "a" : "unlimited", kind.closed() ? " of " + count(kind.population) : "",
        station.discipline.name, station.discipline.description,
        station.discipline.slices ? fmt::format(", of {:.6g}", station.quantum) : "");
}

} // namespace

NetworkSpec read_queue(Parameters& parameters, const ColumnReader& read_column,
                       std::string& words) {
    const Kendall kendall = parameters.parsed("queue.kendall", "M/M/1",
                                              "the queue in Kendall's notation", parse_kendall);
    const double scv = parameters.real("queue.scv", 4, 1, 1e9,
                                       "the variance of H2 times over their squared mean (--scv)");
    const ClassTimes arrivals =
        read_class_times(parameters, kendall.arrivals, "arrivals", "arrival", scv, read_column);
    ClassTimes service =
        read_class_times(parameters, kendall.service, "service", "service", scv, read_column);
    if ((kendall.arrivals.symbol != 'h' || parameters.peek("queue.arrival_rate").empty()) &&
        (kendall.service.symbol != 'h' || parameters.peek("queue.service_rate").empty())) {
        parameters.note_unused("queue.scv", "no times are H2 with a given rate");
    }
    const std::size_t classes = arrivals.times.size();
    if (service.times.size() != 1 && service.times.size() != classes) {
        parameters.refuse("queue.service_rate",
                          "needs one rate, or one for each arrival rate; decimals take a point");
    }
    if (classes > NetworkSpec::most_classes || (classes > 1 && !kendall.discipline.by_priority)) {
        parameters.refuse("queue.arrival_rate",
                          "has several rates, which needs PRIORITY or PREEMPTIVE, and at most 64; "
                          "decimals take a point");
    }
    NetworkSpec spec{.lone = true};
    StationSpec& station = spec.stations.emplace_back();
    station = {.name = "queue",
               .servers = kendall.numbers[0],
               .capacity = kendall.numbers[1],
               .discipline = kendall.discipline,
               .service = service.times[0]};
    read_waiting(parameters, "queue", service.times[0].mean, read_column, station);
    const std::uint32_t population = kendall.numbers[2];
    for (std::size_t i = 0; i < classes; ++i) {
        ClassSpec kind{.name = fmt::format("class{}", i + 1),
                       .gaps = arrivals.times[i],
                       .population = population == unlimited ? 0 : population,
                       .priority = static_cast<std::int32_t>(i),
                       .entry = {.targets = {0}}};
        read_arrival_limits(parameters, "queue", kind);
        if (i > 0 && service.times.size() > 1) {
            kind.at[0].service = service.times[i];
        }
        spec.classes.push_back(std::move(kind));
    }
    const double speed = read_station_speed(parameters, "queue", spec);
    service.words += speed == 1 ? "" : fmt::format(", sped up {:g} times", speed);
    // Enough states are listed to show the bulk of the distribution, and with unlimited servers the
    // likely number that are busy.
    const double busy =
        std::min<double>(station.servers, 1.25 * station.service->mean / arrivals.times[0].mean *
                                              (population == unlimited ? 1 : population));
    spec.listed_states = 1 + static_cast<std::size_t>(std::min(
                                 {std::isnan(busy) ? 63 : busy + 63, 1000.0, 1.0 * station.capacity,
                                  1.0 * population * static_cast<double>(classes)}));
    words = in_words(arrivals, service, spec);
    return spec;
}

} // namespace strata
