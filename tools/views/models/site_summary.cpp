#include <strata/kernel/quantity.hpp>
#include <strata/system/site/site.hpp>
#include <strata/tools/views/models/estimates.hpp>
#include <strata/tools/views/models/site_summary.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

using Kind = site::LoadConfig::Kind;

std::string in_ms(const Result& result, const std::string& name) {
    return with_interval(result, name, 1e3) + " ms";
}

bool has_no_value(const Result& result, const std::string& name) {
    return result.find(name)->value.is_undefined();
}

std::string percent(const Result& result, const std::string& name) {
    return result.find(name) == nullptr ? ""
           : has_no_value(result, name) ? "-"
                                        : with_interval(result, name, 100) + "%";
}

std::string rough_percent(double share) {
    return share < 0.01 ? fmt::format("{:.2f}%", 100 * share) : fmt::format("{:.0f}%", 100 * share);
}

std::string period_in_words(const site::LoadConfig& load, std::int64_t start, std::int64_t end) {
    return fmt::format("{} s from {}", format_count(static_cast<std::uint64_t>(end - start)),
                       load.traffic->log.stamp(start));
}

std::string level_in_words(const site::LoadConfig& load, double level) {
    const std::string number = format_real(level, 4);
    return load.kind == Kind::closed ? number + " users"
           : load.kind == Kind::log  ? number + " times the log's traffic"
                                     : number + " requests a second";
}

std::string load_in_words(const site::LoadConfig& load, double level, const Result& result) {
    const std::string amount = level_in_words(load, level);
    switch (load.kind) {
    case Kind::daily:
        return fmt::format("{} on average over a day of {} s, and {:g} times that at hour {:g}",
                           amount, format_real(load.day), load.peak, load.peak_hour);
    case Kind::closed:
        return fmt::format("{} who think for {} s on average", amount,
                           format_real(load.think.mean, 4));
    case Kind::log:
        return fmt::format(
            "a log of {} requests in {} visits, over {} s from {}{}{}",
            result.count("log.requests"), result.count("log.visits"), result.count("log.span"),
            load.traffic->log.earliest, level == 1 ? "" : ", at " + amount,
            load.speedup == 1 ? "" : ", at a speed-up of " + format_real(load.speedup, 4));
    default:
        return amount + ", Poisson";
    }
}

std::string capacity_in_words(const site::SiteSimulator& simulator,
                              const site::Capacity& capacity) {
    const site::Goal& goal = *simulator.goal;
    const bool is_time = !capacity.trials.empty() && capacity.trials[0].figure.unit == "s";
    const std::string aim =
        fmt::format("{} under {:g}{}{}, with at most {:g}% failing", goal.statistic,
                    goal.limit * (is_time ? 1e3 : 1), is_time ? " ms" : "",
                    simulator.config.load.traffic ? " in the log's busiest period" : "",
                    100 * goal.most_failing);
    if (capacity.level == 0) {
        return fmt::format("No load that was tried keeps {}. At the lowest:\n", aim);
    }
    const std::string range = capacity.unbounded
                                  ? "or more"
                                  : fmt::format("({} to {})", format_real(capacity.interval[0], 4),
                                                format_real(capacity.interval[1], 4));
    return fmt::format("The capacity is {} {}, for {}. At that load:\n",
                       level_in_words(simulator.config.load, capacity.level), range, aim);
}

/// What is known after an interrupt that came before the last run.
std::string interruption_in_words(const models::SiteDetails& model) {
    std::string text = fmt::format("The run was interrupted while {}.\n", model.interrupted_while);
    if (model.capacity) {
        for (const site::Capacity::Trial& trial : model.capacity->trials) {
            text += fmt::format("  The goal was {} at {}.\n", trial.meets ? "met" : "missed",
                                level_in_words(model.simulator.config.load, trial.level));
        }
    }
    return text;
}

std::string bottleneck_in_words(const models::SiteDetails& model, const Result& result) {
    const site::SiteConfig& config = model.simulator.config;
    const site::ResourceUsage& worst = model.bottleneck;
    const double load = model.peak_load;
    std::string text =
        fmt::format("The bottleneck is {}, {} {}", worst.words, rough_percent(worst.utilization),
                    worst.threads ? "held" : "busy");
    if (!model.findings.overload.empty()) {
        return text +
               fmt::format(
                   ": the site is overloaded, with a load of {:.2f}, and has no steady state.\n",
                   result.number("load"));
    }
    if (model.overloaded) {
        return text + fmt::format(": the site is overloaded{}, with a load of {:.2f}.\n",
                                  model.when(), load);
    }
    // Threads are held for longer as the load grows, and a disk that sorts its queue gets faster.
    const bool in_proportion = !worst.threads && worst.name != "disk.utilization";
    const bool daily = config.load.kind == Kind::daily;
    if (model.busiest_period || (daily && load > 0 && in_proportion)) {
        text +=
            fmt::format(", and {}{}", rough_percent(load), daily ? " at the peak" : model.when());
    }
    if (load > 0 && config.load.kind != Kind::closed && in_proportion) {
        text += fmt::format("; {:.3g} times the load would fill it", 1 / load);
    }
    return text + ".\n";
}

std::string time_table(const Result& result) {
    std::vector<std::string> names(site::part_names.begin(), site::part_names.end());
    const auto time = [&](const std::string& name) { return result.number("time." + name); };
    const double whole = result.number("response.mean");
    std::erase_if(names, [&](const std::string& name) { return time(name) <= 1e-9 * whole; });
    std::stable_sort(names.begin(), names.end(),
                     [&](const auto& a, const auto& b) { return time(a) > time(b); });
    std::vector<Row> rows{{"Time goes to", "ms", "share"}};
    for (const std::string& name : names) {
        rows.push_back({"  " + name, with_interval(result, "time." + name, 1e3),
                        fmt::format("{:.1f}%", 100 * time(name) / whole), bar(time(name) / whole)});
    }
    return names.empty() ? "" : "\n" + aligned(rows, "llrl");
}

/// The histogram, in as many steps as fit a line.
std::string answered_within(const Findings& findings) {
    constexpr std::size_t steps = 8;
    const std::vector<Bin>& bins = findings.histogram.bins;
    std::vector<Row> rows{{"Answered within, ms"}, {"  share"}};
    double share = 0;
    for (std::size_t i = 0; i < bins.size(); ++i) {
        share += bins[i].share;
        if ((i + 1) % ((bins.size() + steps - 1) / steps) == 0 || i + 1 == bins.size()) {
            rows[0].push_back(format_real(1e3 * bins[i].end, 4));
            rows[1].push_back(fmt::format("{:.1f}%", 100 * share));
        }
    }
    return bins.empty() ? "" : "\n" + aligned(rows, "l" + std::string(steps, 'r'));
}

/// A tier of a few servers has a row for each, and a larger one a row for all.
std::string server_table(const site::SiteConfig& config, const Result& result) {
    constexpr std::uint32_t most_listed = 4;
    std::vector<Row> rows{{"Server", "cores busy", "threads held", "new", "suspended", "ready",
                           "hit rate", "disk busy"}};
    for (const site::TierConfig* tier : {&config.router, &config.web, &config.app, &config.data}) {
        const bool each = tier != &config.router && tier->servers <= most_listed;
        for (std::uint32_t i = 1; i <= (each ? tier->servers : 1); ++i) {
            const std::string number = each ? std::to_string(i) : "";
            const std::string name = tier->name + number;
            const auto queue = [&](const char* state) {
                return has_no_value(result, name + state)
                           ? "-"
                           : fmt::format("{:.2f}", result.number(name + state));
            };
            rows.push_back(
                {tier->servers > most_listed ? fmt::format("{} ({} together)", name, tier->servers)
                                             : name,
                 percent(result, name + ".utilization"),
                 percent(result, name + ".thread_utilization"), queue(".new.mean"),
                 queue(".suspended.mean"), queue(".ready.mean"),
                 percent(result, name + ".hit_rate"),
                 tier == &config.data ? percent(result, "disk" + number + ".utilization") : ""});
        }
    }
    return "\n" + aligned(rows, "lllrrrll");
}

std::string worst_hour(const Result& result) {
    const auto name = [](int hour) { return fmt::format("hour.{}.response.mean", hour); };
    int worst = 0;
    for (int hour = 1; hour < 24; ++hour) {
        worst = result.number(name(hour)) > result.number(name(worst)) ? hour : worst;
    }
    if (has_no_value(result, name(worst))) {
        return "no hour has an answered request";
    }
    return fmt::format("hour {}, with a mean response of {}", worst, in_ms(result, name(worst)));
}

} // namespace

std::string summarize_site(const models::SiteDetails& model, const Result& result) {
    const site::SiteSimulator& simulator = model.simulator;
    const site::SiteConfig& config = simulator.config;
    if (!model.interrupted_while.empty()) {
        return interruption_in_words(model);
    }
    std::string text = model.capacity ? capacity_in_words(simulator, *model.capacity) : "";
    text += result.number("completions") == 0 || has_no_value(result, "response.mean")
                ? "No request was answered.\n"
                : fmt::format("Mean response {}; p50 {}, p95 {}, p99 {}\n",
                              in_ms(result, "response.mean"), in_ms(result, "response.p50"),
                              in_ms(result, "response.p95"), in_ms(result, "response.p99"));
    text += bottleneck_in_words(model, result);
    std::vector<Row> rows{{"Load", load_in_words(config.load, model.level, result)}};
    if (config.load.kind == Kind::daily) {
        rows.push_back({"Worst", worst_hour(result)});
    }
    if (model.capacity && config.load.traffic) {
        rows.push_back(
            {"Replayed", "only the busiest period, " +
                             period_in_words(config.load, config.load.from, config.load.to)});
    } else if (const auto& period = model.busiest_period) {
        rows.push_back({"Busiest", period_in_words(config.load, period->start, period->end)});
    }
    for (const site::Work::Measured& work : model.measured_works) {
        rows.push_back({"Work", work.words});
    }
    describe_run(simulator.plan, model.findings, "requests", rows);
    const auto count = [&](const char* name) {
        return format_count(static_cast<std::uint64_t>(std::llround(result.number(name))));
    };
    rows.push_back(
        {"Requests", fmt::format("{} answered ({} a second), {} failed, {} unfinished and left out",
                                 count("completions"), with_interval(result, "throughput"),
                                 count("losses"), count("unfinished"))});
    rows.push_back({"Tries", fmt::format("{} timed out, {} refused, {} retries", count("timeouts"),
                                         count("refusals"), count("retries"))});
    return text + "\n" + aligned(rows, "ll") + answered_within(model.findings) +
           time_table(result) + server_table(config, result);
}

} // namespace strata
