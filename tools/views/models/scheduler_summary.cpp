#include <strata/tools/views/models/estimates.hpp>
#include <strata/tools/views/models/gantt.hpp>
#include <strata/tools/views/models/scheduler_summary.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

std::vector<Row> policy_rows(const os::SchedulerSpec& spec) {
    const os::SchedulingPolicy& policy = spec.policy;
    std::string text = policy.title;
    for (std::size_t i = 0; i < policy.quanta.size() && policy.quanta[0] < forever; ++i) {
        text += i > 0 ? ", " : policy.has_levels() ? "; quanta " : "; quantum ";
        text += policy.quanta[i] == forever ? "FCFS" : format_instant(policy.quanta[i]);
    }
    text += policy.boost > 0 ? "; a boost every " + format_instant(policy.boost) : "";
    if (policy.discipline.by_priority) {
        text += fmt::format("; the {} number first", spec.highest_first ? "highest" : "lowest");
    }
    text += policy.switch_time > 0 ? "; a switch takes " + format_instant(policy.switch_time) : "";
    return {{"Policy", text}};
}

/// A mean has no value if the run was interrupted before any job finished.
std::string mean_or_dash(const Result& result, const char* name) {
    return result.find(name)->value.is_undefined() ? "-" : format_real(result.number(name), 5);
}

std::string job_rows(const os::SchedulerSpec& spec, const os::Schedule& schedule,
                     const Result& result) {
    constexpr std::size_t most_shown = 40;
    std::vector<Row> rows{{"Job", "arrival", "priority", "CPU", "I/O", "start", "finish", "waiting",
                           "turnaround", "response"}};
    for (std::size_t i = 0; i < std::min(spec.jobs.size(), most_shown); ++i) {
        const os::ListedJob& job = spec.jobs[i];
        Row& row = rows.emplace_back(
            Row{job.name, format_instant(job.arrival), std::to_string(job.priority)});
        if (const auto& times = schedule.jobs[i]) {
            for (const Time time : {times->cpu, times->io, times->start, times->finish, times->wait,
                                    times->turnaround, times->response}) {
                row.push_back(format_instant(time));
            }
        }
        row.resize(rows[0].size());
    }
    const auto mean = [&](const char* name) { return mean_or_dash(result, name); };
    rows.push_back({"Mean", "", "", "", "", "", "", mean("wait.mean"), mean("turnaround.mean"),
                    mean("response.mean")});
    const bool io = std::any_of(spec.jobs.begin(), spec.jobs.end(),
                                [](const os::ListedJob& job) { return job.bursts.size() > 1; });
    for (Row& row : rows) {
        if (!io) {
            row.erase(row.begin() + 4);
        }
        if (!spec.policy.discipline.by_priority) {
            row.erase(row.begin() + 2);
        }
    }
    return aligned(rows, "lrrrrrrrrr") +
           (spec.jobs.size() > most_shown ? "The means are of all jobs, which --csv lists.\n" : "");
}

std::string schedule_summary(const os::SchedulerSpec& spec, const os::Schedule& schedule,
                             const Result& result) {
    const auto shown = [&](const char* name) { return mean_or_dash(result, name); };
    const auto percent = [&](const char* name) {
        return format_real(100 * result.number(name), 4) + "%";
    };
    std::vector<Row> rows = policy_rows(spec);
    rows.push_back(
        {"Utilization",
         fmt::format("{} from time {} to {}{}", percent("utilization"),
                     format_instant(schedule.stretches.empty() ? 0 : schedule.stretches[0].start),
                     format_instant(result.number("clock")),
                     spec.policy.switch_time > 0 ? ", and " + percent("switching") + " switching"
                                                 : "")});
    rows.push_back({"Throughput", shown("throughput") + " jobs in a unit of time"});
    rows.push_back({"Switches", result.count("switches")});
    return fmt::format("Mean waiting time {}, turnaround {}, response {}{}\n\n{}\n{}\n{}",
                       shown("wait.mean"), shown("turnaround.mean"), shown("response.mean"),
                       result.partial ? "; interrupted, so partial" : "", aligned(rows, "ll"),
                       gantt_chart(spec, schedule), job_rows(spec, schedule, result));
}

std::string random_jobs_summary(const os::SchedulerSpec& spec, const Findings& findings,
                                const Result& result) {
    const os::RandomJobs& random = *spec.random;
    std::string headline = fmt::format(
        "Mean waiting time {}, turnaround {}, response {}\n", with_interval(result, "wait.mean"),
        with_interval(result, "turnaround.mean"), with_interval(result, "response.mean"));
    if (!findings.overload.empty()) {
        headline =
            "T" + findings.overload.substr(1) + ".\nThe figures below describe this run alone.\n";
    } else if (result.number("completions") == 0) {
        headline = "No job finished.\n";
    }
    std::vector<Row> rows = policy_rows(spec);
    rows.push_back({"Jobs", fmt::format("one every {} on average, with {} of CPU time",
                                        format_real(random.load.gaps.mean, 4),
                                        format_real(random.bursts.mean * random.burst.mean, 4)) +
                                (random.bursts.mean > 1
                                     ? " in " + format_real(random.bursts.mean, 4) + " bursts"
                                     : "")});
    describe_run(random.load.plan, findings, "jobs", rows);
    std::vector<std::string> names{"wait.mean",     "turnaround.mean", "turnaround.p95",
                                   "response.mean", "response.p95",    "in_system.mean",
                                   "ready.mean",    "utilization",     "throughput"};
    if (spec.policy.switch_time > 0) {
        names.insert(names.end() - 1, "switching");
    }
    for (std::size_t i = 0; i < random.priorities.size(); ++i) {
        names.push_back(fmt::format("priority.{}.wait.mean", i + 1));
    }
    return headline + "\n" + aligned(rows, "ll") + "\n" +
           estimate_table(result, names, random.load.plan.confidence);
}

} // namespace

std::string summarize_scheduler(const models::SchedulerDetails& model, const Result& result) {
    if (!model.spec.random) {
        return schedule_summary(model.spec, model.schedule, result);
    }
    return random_jobs_summary(model.spec, model.findings, result) +
           (model.events ? "\nThe run begins:\n" + gantt_chart(model.spec, model.schedule) : "");
}

} // namespace strata
