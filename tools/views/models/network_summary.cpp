#include <strata/kernel/quantity.hpp>
#include <strata/tools/views/models/estimates.hpp>
#include <strata/tools/views/models/network_summary.hpp>

#include <fmt/core.h>

#include <sstream>
#include <unordered_map>

namespace strata {
namespace {

bool is_zero(const Result& result, const std::string& name) {
    const Statistic* const statistic = result.find(name);
    return statistic == nullptr || statistic->number() == 0;
}

/// The values of the statistics that are named after one of `parts` and one of `endings`, unless
/// they are 0. They are found in one pass, since a large network has too many to search for each.
std::unordered_map<std::string, double> nonzero_values(const std::vector<std::string>& parts,
                                                       const Row& endings, const Result& result) {
    std::unordered_map<std::string, double> values;
    for (const std::string& part : parts) {
        for (const std::string& ending : endings) {
            values.emplace(fmt::format("{}.{}", part, ending), 0);
        }
    }
    for (const Statistic& statistic : result.stats) {
        if (const auto found = values.find(statistic.name); found != values.end()) {
            found->second = statistic.number();
        }
    }
    std::erase_if(values, [](const auto& each) { return each.second == 0; });
    return values;
}

/// The names of a network's stations that serve customers. A single queue has none.
std::vector<std::string> serving_stations(const NetworkSpec& spec) {
    std::vector<std::string> names;
    for (const StationSpec& station : spec.stations) {
        if (!spec.lone && !station.joins) {
            names.push_back(station.name);
        }
    }
    return names;
}

std::string headline(const NetworkSimulator& simulator, const Findings& findings,
                     const Result& result) {
    if (!findings.overload.empty()) {
        std::string text = findings.overload + ".\nThe figures below describe this run alone.\n";
        text[0] = static_cast<char>(std::toupper(text[0]));
        return text;
    }
    if (is_zero(result, "completions")) {
        return fmt::format("No customer was served to the end; arrivals: {}\n",
                           with_interval(result, "arrivals"));
    }
    const auto part = [&](const char* words, const std::string& name) {
        if (simulator.infinite.names.contains(name)) {
            return fmt::format("{} infinite ({} in this run)", words,
                               format_real(result.number(name), 3));
        }
        const auto exact = result.exact.find(name);
        return fmt::format(
            "{} {}{}", words, with_interval(result, name),
            exact == result.exact.end() ? "" : " (exact " + format_real(exact->second, 5) + ")");
    };
    if (simulator.spec.lone) {
        return part("Mean wait", "wait.mean") + part(", mean response", "response.mean") + "\n";
    }
    std::string busiest;
    double most = 0;
    const std::vector<std::string> stations = serving_stations(simulator.spec);
    auto utilizations = nonzero_values(stations, {"utilization"}, result);
    for (const std::string& station : stations) {
        if (const double used = utilizations[station + ".utilization"]; used > most) {
            most = used;
            busiest = fmt::format("The busiest station is {}, at {:.0f}%.\n", station, 100 * most);
        }
    }
    return part("Mean response", "response.mean") + part(", throughput", "throughput") + "\n" +
           (simulator.spec.stations.size() > 1 ? busiest : "");
}

std::vector<Row> circumstances(const NetworkSimulator& simulator, const Findings& findings,
                               const std::string& words, const std::string& method,
                               const Result& result) {
    std::vector<Row> rows;
    std::istringstream lines(words);
    for (std::string line; std::getline(lines, line);) {
        rows.push_back({rows.empty() ? (simulator.spec.lone ? "Queue" : "Model") : "", line});
    }
    describe_run(simulator.plan, findings, "customers", rows);
    const double unfinished = result.number("unfinished");
    rows.push_back(
        {"End",
         fmt::format("{} time {}, {}", findings.replications > 1 ? "on average at" : "at",
                     format_real(result.number("clock")),
                     unfinished == 0
                         ? "with nobody unfinished"
                         : "with " + format_real(unfinished, 4) +
                               " unfinished, who count in the time averages but not in response")});
    if (!simulator.plan.terminating && findings.overload.empty()) {
        rows.push_back(
            {"Exact", method.empty() ? "theory has no values for this model" : "by " + method});
    } else if (!simulator.random) {
        rows.push_back({"", "nothing in it is random, so it needs no intervals"});
    }
    return rows;
}

/// The likeliest numbers present, as many as a screen has room for.
std::string states_of(const NetworkSpec& spec, const Result& result) {
    constexpr std::size_t shown = 8;
    const auto name = [](std::size_t n) { return "in_system.probability." + std::to_string(n); };
    std::size_t likeliest = 0;
    std::size_t end = 0;
    for (std::size_t n = 0; n < spec.listed_states; ++n) {
        likeliest = result.number(name(n)) > result.number(name(likeliest)) ? n : likeliest;
        end = result.number(name(n)) > 0 ? n + 1 : end;
    }
    if (end == 0 || result.number(name(likeliest)) < 1e-4) { // more are present than are listed
        return "";
    }
    const std::size_t first =
        std::min(likeliest - std::min(likeliest, shown / 2), end - std::min(end, shown));
    std::vector<Row> rows{{"Number present"}, {"  simulated"}, {"  +-"}, {"  exact"}};
    for (std::size_t n = first; n < std::min(end, first + shown); ++n) {
        rows[0].push_back(std::to_string(n));
        rows[1].push_back(fmt::format("{:.4f}", result.number(name(n))));
        if (const auto interval = result.intervals.find(name(n));
            interval != result.intervals.end()) {
            rows[2].push_back(fmt::format("{:.4f}", interval->second[1] - result.number(name(n))));
        }
        if (const auto exact = result.exact.find(name(n)); exact != result.exact.end()) {
            rows[3].push_back(fmt::format("{:.4f}", exact->second));
        }
    }
    std::erase_if(rows, [](const Row& row) { return row.size() == 1; });
    return rows.empty() ? "" : "\n" + aligned(rows, "l" + std::string(shown, 'r'));
}

/// A row for each of `parts`, and under it one of exact values.
std::string parts_table(const std::string& title, const std::vector<std::string>& parts,
                        Row columns, const Result& result) {
    constexpr std::size_t most_shown = 40;
    const auto nonzero = nonzero_values(parts, columns, result);
    std::erase_if(columns, [&](const std::string& column) {
        return std::all_of(parts.begin(), parts.end(), [&](const std::string& part) {
            return !nonzero.contains(part + "." + column);
        });
    });
    std::vector<Row> rows{columns};
    rows[0].insert(rows[0].begin(), title);
    for (std::size_t i = 0; i < std::min(parts.size(), most_shown); ++i) {
        Row simulated{parts[i]};
        Row exact{"  exact"};
        for (const std::string& column : columns) {
            const std::string name = parts[i] + "." + column;
            simulated.push_back(result.find(name) == nullptr ? "" : with_interval(result, name));
            exact.push_back(result.exact.contains(name) ? format_real(result.exact.at(name)) : "");
        }
        rows.push_back(simulated);
        if (std::any_of(exact.begin() + 1, exact.end(),
                        [](const std::string& cell) { return !cell.empty(); })) {
            rows.push_back(exact);
        }
    }
    return columns.empty() ? ""
                           : "\n" + aligned(rows, std::string(rows[0].size(), 'l')) +
                                 (parts.size() > most_shown ? "and more, which --json has\n" : "");
}

/// Numbers stand to the right, and words to the left.
std::string as_text(const ResultTable& table) {
    std::vector<Row> rows{table.columns};
    std::string alignment(table.columns.size(), 'l');
    for (std::size_t i = 0; i < table.cells.size(); ++i) {
        const std::size_t column = i % table.columns.size();
        if (column == 0) {
            rows.emplace_back();
        }
        const ResultTable::Cell& cell = table.cells[i];
        alignment[column] = std::holds_alternative<std::string>(cell) ? alignment[column] : 'r';
        rows.back().push_back(
            std::holds_alternative<double>(cell)
                ? format_real(std::get<double>(cell))
                : std::visit([](const auto& value) { return fmt::format("{}", value); }, cell));
    }
    return "\n" + aligned(rows, alignment);
}

std::string network_in_words(const NetworkSpec& spec) {
    std::size_t closed = 0;
    std::uint64_t population = 0;
    for (const ClassSpec& kind : spec.classes) {
        closed += kind.closed() ? 1 : 0;
        population += kind.population;
    }
    return fmt::format(
        "{} network of {} station{}{}{}",
        closed == 0                     ? "an open"
        : closed == spec.classes.size() ? "a closed"
                                        : "a mixed",
        spec.stations.size(), spec.stations.size() == 1 ? "" : "s",
        spec.classes.size() == 1 ? "" : fmt::format(" and {} classes", spec.classes.size()),
        closed == 0
            ? ""
            : fmt::format(", with {} circulating; response leaves out thinking", population));
}

std::string estimates_of_network(const NetworkSimulator& simulator, const Findings& findings,
                                 const std::string& words, const std::string& method,
                                 const Result& result) {
    const NetworkSpec& spec = simulator.spec;
    std::vector<std::string> names{"wait.mean",           "response.mean",  "response.p95",
                                   "response.share_over", "in_system.mean", "in_queue.mean",
                                   "utilization",         "throughput"};
    if (spec.lone) {
        names.insert(names.begin() + 1, "wait.probability");
    }
    if (spec.lone || !is_zero(result, "loss_probability")) {
        names.insert(names.end(), {"loss_probability", "balk_probability", "renege_probability"});
    }
    if (simulator.plan.terminating) {
        names.insert(names.end(), {"arrivals", "completions"});
    }
    std::string text = headline(simulator, findings, result) + "\n" +
                       aligned(circumstances(simulator, findings, words, method, result), "ll") +
                       "\n" + estimate_table(result, names, simulator.plan.confidence);
    const Row columns{"utilization", "blocked",       "throughput",      "in_system.mean",
                      "wait.mean",   "response.mean", "loss_probability"};
    text += parts_table("Station", serving_stations(spec), columns, result);
    std::vector<std::string> parts;
    parts.reserve(spec.classes.size());
    for (const ClassSpec& kind : spec.classes) {
        parts.push_back(kind.name);
    }
    return text + (parts.size() > 1 ? parts_table("Class", parts, columns, result)
                                    : states_of(spec, result));
}

} // namespace

std::string summarize_network(const NetworkModel& model, const Result& result) {
    std::string text = estimates_of_network(
        model.simulator, model.findings,
        model.words.empty() ? network_in_words(model.simulator.spec) : model.words,
        model.exact_method, result);
    if (model.events) {
        text += as_text(*result.table("events"));
        if (model.events_left_out > 0) {
            text += fmt::format("and {} more events; --path writes a whole run\n",
                                format_count(model.events_left_out));
        }
        text += as_text(*result.table("customers"));
    }
    return text;
}

} // namespace strata
