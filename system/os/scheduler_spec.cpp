#include <strata/kernel/quantity.hpp>
#include <strata/kernel/variates/call.hpp>
#include <strata/queueing/exact/solution.hpp>
#include <strata/system/os/job_table.hpp>
#include <strata/system/os/scheduler_spec.hpp>

#include <fmt/core.h>

namespace strata::os {
namespace {

constexpr std::size_t most_levels = 64;
constexpr std::size_t most_priorities = 32;
constexpr double most_turns = 2e7;
constexpr double most_turns_each = 1e4;

struct NamedPolicy {
    std::string name;
    std::string title;
    Discipline discipline;
};

/// The policies priority_rr and mlfq are the scheduler's own. Every other policy is a queueing
/// discipline.
NamedPolicy policy_named(const std::string& text) {
    const std::vector<std::array<std::string, 3>> usual{
        {"fcfs", "FIFO", "first come, first served"},
        {"sjf", "SJF", "shortest job first"},
        {"srtf", "SRPT", "shortest remaining time first"},
        {"rr", "RR", "round robin"},
        {"priority", "PRIORITY", "priority, with no pre-emption"},
        {"preemptive_priority", "PREEMPTIVE", "pre-emptive priority"},
        {"priority_rr", "PREEMPTIVE", "pre-emptive priority, with round robin among equals"},
        {"mlfq", "PREEMPTIVE", "multi-level feedback"}};
    std::string word = lower_case(trim(text));
    std::replace_if(
        word.begin(), word.end(), [](char c) { return c == '-' || c == ' '; }, '_');
    word = word == "feedback" || word == "mlf" ? "mlfq" : word;
    std::vector<std::string> names;
    for (const auto& [name, discipline, title] : usual) {
        if (name == word) {
            NamedPolicy named{name, title, discipline_named(discipline)};
            named.discipline.slices |= name == "priority_rr";
            named.discipline.by_priority &= name != "mlfq";
            return named;
        }
        names.push_back(name);
    }
    for (const Discipline& each : all_disciplines()) {
        if (!each.shares && !each.at_random &&
            (lower_case(each.name) == word ||
             std::count(each.other_names.begin(), each.other_names.end(), word) > 0)) {
            const auto known = std::find_if(usual.begin(), usual.end(),
                                            [&](const auto& row) { return row[1] == each.name; });
            return {word, known == usual.end() ? each.description : (*known)[2], each};
        }
    }
    throw Error("the policies are " + alternatives(names) + suggestion(word, names));
}

/// A table's times have no unit, so a unit on a setting could only mislead.
Time time_from(const std::string& text, bool with_units) {
    const std::optional<Time> time = with_units ? parse_duration(text) : parse_real(text);
    if (!time || (*time != 0 && *time < shortest_time) || *time > longest_time) {
        throw Error(fmt::format("it takes 0 or a time from 1e-9 to 1e12{}",
                                with_units ? "" : ", as a plain number in the table's unit"));
    }
    return *time;
}

std::vector<Time> quanta_from(const std::string& text, bool with_units) {
    std::vector<Time> quanta;
    for (const std::string& item : list_items(text)) {
        if (!quanta.empty() && quanta.back() == forever) {
            throw Error("only the last level can be fcfs, since no job would leave it");
        }
        const std::string word = lower_case(item);
        quanta.push_back(word == "fcfs" || word == "fifo" || word == "inf"
                             ? forever
                             : time_from(item, with_units));
        if (quanta.back() == 0 || quanta.size() > most_levels) {
            throw Error("it takes up to 64 times above 0, of which the last may be fcfs");
        }
    }
    return quanta;
}

/// Notes the keys that this policy does not use.
void note_unused_keys(Parameters& parameters, const NamedPolicy& named, bool has_quanta,
                      const SchedulingPolicy& policy) {
    const std::string the_policy = "the policy " + named.name;
    if (named.name != "mlfq") {
        for (const char* key : {"scheduler.quanta", "scheduler.levels", "scheduler.boost"}) {
            parameters.note_unused(key, the_policy + " has no feedback levels");
        }
    } else if (policy.quanta.size() == 1) {
        parameters.note_unused("scheduler.boost", "there is only one feedback level");
    }
    // A file that names its policy may hold a quantum for the other policies that it is run with.
    const bool kept_for_others = parameters.has("scheduler.policy") &&
                                 parameters.has("scheduler.quantum") &&
                                 !parameters.place_of("scheduler.quantum").starts_with("--");
    if (named.name == "mlfq" && has_quanta && !kept_for_others) {
        parameters.note_unused("scheduler.quantum", "scheduler.quanta gives every level's quantum");
    } else if (named.name != "mlfq" && !named.discipline.slices && !kept_for_others) {
        parameters.note_unused("scheduler.quantum", the_policy + " has no quantum");
    }
    if (!named.discipline.by_priority) {
        parameters.note_unused("scheduler.most_urgent", the_policy + " ignores priorities");
    }
}

SchedulingPolicy read_policy(Parameters& parameters, bool with_units) {
    const auto time = [&](const std::string& key, const std::string& description) {
        return parameters.parsed(key, "0", description, [&](const std::string& text) {
            return time_from(text, with_units);
        });
    };
    const NamedPolicy named =
        parameters.parsed("scheduler.policy", "fcfs",
                          "the scheduling policy: fcfs, sjf, srtf, rr, priority, "
                          "preemptive_priority, priority_rr or mlfq",
                          policy_named);
    SchedulingPolicy policy{.title = named.title, .discipline = named.discipline};
    const Time quantum =
        time("scheduler.quantum", "the time slice of rr, of priority_rr, and of mlfq's top level");
    std::vector<Time> quanta = parameters.parsed(
        "scheduler.quanta", "",
        "the quantum of each of mlfq's levels, from the top; the last may be fcfs",
        [&](const std::string& text) { return quanta_from(text, with_units); });
    std::size_t levels =
        parameters.count("scheduler.levels", 0, {0, most_levels},
                         "the number of mlfq's levels, or 0 for as many as the quanta, or else 3; "
                         "a level with no quantum has twice the one above");
    const Time boost = time("scheduler.boost",
                            "the time between moves of all jobs to mlfq's top level; 0 for never");
    policy.switch_time = time("scheduler.switch_time", "the time that a context switch takes");
    policy.switch_after_idle =
        parameters.flag("scheduler.switch_after_idle", false,
                        "whether giving a job an idle CPU counts as a context switch");
    const bool feedback = named.name == "mlfq";
    const bool has_quanta = !quanta.empty();
    if (quantum == 0 && (named.discipline.slices || (feedback && quanta.empty()))) {
        parameters.refuse("scheduler.policy",
                          feedback ? "needs its quanta; set scheduler.quanta, such as [8, 16, "
                                     "\"fcfs\"], or scheduler.quantum"
                                   : "needs a quantum; set scheduler.quantum");
    }
    if (named.discipline.slices) {
        policy.quanta = {quantum};
    } else if (feedback) {
        levels = levels > 0 ? levels : quanta.empty() ? 3 : quanta.size();
        quanta = quanta.empty() ? std::vector{quantum} : quanta;
        if (levels < quanta.size() || (levels > quanta.size() && quanta.back() == forever)) {
            parameters.refuse(
                "scheduler.levels",
                fmt::format("does not fit the {} quanta; set it to 0", quanta.size()));
        }
        while (quanta.size() < levels) {
            quanta.push_back(2 * quanta.back());
        }
        policy.quanta = quanta;
        policy.boost = levels > 1 ? boost : 0;
    }
    note_unused_keys(parameters, named, has_quanta, policy);
    return policy;
}

Time shortest_quantum(const SchedulingPolicy& policy) {
    return *std::min_element(policy.quanta.begin(), policy.quanta.end());
}

std::vector<Time*> times_of(SchedulingPolicy& policy) {
    std::vector<Time*> times{&policy.boost, &policy.switch_time};
    for (Time& quantum : policy.quanta) {
        times.push_back(&quantum);
    }
    return times;
}

/// Chooses the time grid for a table. The longest possible schedule gets 14 digits, within which
/// sums are still exact.
void fit_grid(SchedulerSpec& spec, ModelSource& source) {
    std::vector<Time*> times = times_of(spec.policy);
    Time latest = 0;
    Time work = 0;
    double turns = 0;
    for (ListedJob& job : spec.jobs) {
        times.push_back(&job.arrival);
        latest = std::max(latest, job.arrival);
        for (std::size_t i = 0; i < job.bursts.size(); ++i) {
            times.push_back(&job.bursts[i]);
            work += job.bursts[i];
            turns += i % 2 == 0 ? job.bursts[i] / shortest_quantum(spec.policy) + 2 : 0;
        }
    }
    const std::string place = source.parameters.place_of("scheduler");
    if (turns > most_turns) {
        throw Error(place + "these jobs could take more than 20 million turns; raise the quantum");
    }
    const Time span = latest + work + turns * spec.policy.switch_time;
    const TimeGrid grid{std::pow(10, std::floor(14 - std::log10(span)))};
    for (Time* const time : times) {
        if (span > 1e14 || (*time < forever && std::abs(grid(*time) - *time) > 1e-4 * *time)) {
            throw Error(fmt::format("{}the schedule may last until {:g}, and its 14 digits cannot "
                                    "hold every time given; count from the first arrival, or use "
                                    "rounder times",
                                    place, span));
        }
        *time = grid(*time);
    }
    spec.policy.grid = grid;
}

std::vector<double> shares_from(const std::string& text) {
    std::vector<double> shares = list_numbers(text);
    check_probabilities(shares);
    if (shares.size() > most_priorities || std::count(shares.begin(), shares.end(), 0) > 0) {
        throw Error("it takes up to 32 shares above 0");
    }
    return shares;
}

/// For random jobs, the time grid gives the shortest mean seven digits or more.
RandomJobs read_random_jobs(ModelSource& source, SchedulingPolicy& policy) {
    Parameters& parameters = source.parameters;
    RandomJobs jobs{
        RandomLoad(source, "scheduler", 1'000'000),
        read_distribution(source, "scheduler.burst", "", "the distribution of a CPU burst",
                          shortest_time, longest_time),
        read_distribution(source, "scheduler.bursts", "1", "the number of CPU bursts in a job", 1,
                          most_turns_each),
        read_distribution(source, "scheduler.io", "0", "the time of I/O between two bursts", 0,
                          longest_time),
        parameters.parsed("scheduler.priorities", "1",
                          "the share of the jobs with priority 1, 2 and so on", shares_from)};
    if (jobs.bursts.is_constant() && jobs.bursts.mean < 1.5 &&
        (jobs.io.mean > 0 || !parameters.has("scheduler.io"))) {
        parameters.note_unused("scheduler.io", "each job has one burst; set scheduler.bursts");
    }
    if (jobs.bursts.mean * jobs.burst.mean > most_turns_each * shortest_quantum(policy)) {
        parameters.refuse("scheduler.burst", "cuts a job into more than 10,000 turns; raise the "
                                             "quantum");
    }
    if (jobs.load.gaps.mean > 1e6 * jobs.burst.mean) {
        parameters.refuse("scheduler.burst", "is under a millionth of the time between arrivals, "
                                             "which the clock cannot hold; check their units");
    }
    Time shortest = std::min(jobs.load.gaps.mean, jobs.burst.mean);
    for (const Time* const time : times_of(policy)) {
        shortest = *time > 0 ? std::min(shortest, *time) : shortest;
    }
    policy.grid = {std::pow(10, std::max(0.0, std::ceil(6 - std::log10(shortest))))};
    for (Time* const time : times_of(policy)) {
        *time = policy.grid(*time);
    }
    return jobs;
}

} // namespace

SchedulerSpec::SchedulerSpec(ModelSource& source) {
    Parameters& parameters = source.parameters;
    const std::string table =
        parameters.text("scheduler.jobs", "", "the table of jobs, or the name of its CSV file");
    policy = read_policy(parameters, table.empty());
    highest_first =
        parameters.choice("scheduler.most_urgent", "lowest", {"lowest", "highest"},
                          "whether the lowest or the highest priority number runs first") ==
        "highest";
    if (table.empty() != RandomLoad::is_given(parameters, "scheduler")) {
        parameters.refuse_unread("scheduler.job", 0);
        throw Error(parameters.place_of("scheduler") +
                    "a scheduler needs either a table in scheduler.jobs, or scheduler.arrivals (or "
                    "an arrival_rate) with scheduler.burst; and not both");
    }
    if (table.empty()) {
        random = read_random_jobs(source, policy);
        return;
    }
    jobs = read_job_table(source, table, policy.discipline.by_priority);
    fit_grid(*this, source);
    parameters.refuse_unread("run.", 0, "a table of jobs is run once and whole, so leave it out");
}

std::optional<double> RandomJobs::cpu_load() const {
    const bool whole = bursts.is_constant() ? bursts.mean == std::rint(bursts.mean)
                                            : bursts.kind == Distribution::Kind::discrete;
    if (!whole || bursts.least < 1) {
        return std::nullopt;
    }
    // Rounding changes the mean of a discrete distribution that has fractions.
    for (double count = 1; count <= 1000 && !bursts.is_constant(); ++count) {
        if (bursts.cdf(count + 0.999) > bursts.cdf(count) + 1e-12) {
            return std::nullopt;
        }
    }
    return bursts.mean * burst.mean / load.gaps.mean;
}

std::map<std::string, double> SchedulerSpec::exact() const {
    const Distribution& gaps = random->load.gaps;
    std::map<std::string, double> values{{"throughput", 1 / gaps.mean}};
    if (const std::optional<double> load = random->cpu_load()) {
        values["utilization"] = *load;
    }
    const std::size_t classes = policy.discipline.by_priority ? random->priorities.size() : 1;
    const bool one_burst = random->bursts.is_constant() && random->bursts.mean == 1;
    if (!one_burst || policy.switch_time > 0 || (classes > 1 && !gaps.is_exponential())) {
        return values;
    }
    // A policy that slices time without knowing the jobs' sizes has the same means as round robin
    // here.
    const bool slices = shortest_quantum(policy) < forever;
    NetworkSpec queue{.lone = true, .listed_states = 1};
    queue.stations.push_back({.discipline = slices ? discipline_named("RR") : policy.discipline,
                              .service = random->burst});
    for (std::size_t i = 0; i < classes; ++i) {
        queue.classes.push_back(
            {.name = fmt::format("priority.{}", i + 1),
             .gaps = classes == 1 ? gaps
                                  : Distribution::parse(fmt::format(
                                        "exponential(mean={})", gaps.mean / random->priorities[i])),
             .priority = rank_of(static_cast<std::int32_t>(i))});
    }
    for (const auto& [name, value] : solve_station(queue).values) {
        const std::size_t at = name.find("response.mean");
        if (classes == 1 && name.starts_with("priority.")) {
            continue;
        }
        if (at != name.npos) {
            values[name.substr(0, at) + "turnaround.mean"] = value;
        } else if (name.ends_with("wait.mean") || name == "in_system.mean") {
            values[name] = value;
        }
    }
    if (policy.discipline.runs_to_end() && !slices && values.contains("wait.mean")) {
        values["response.mean"] = values["wait.mean"];
    }
    return values;
}

} // namespace strata::os
