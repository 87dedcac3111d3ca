#include <strata/experiments/models/kinds/scheduler.hpp>
#include <strata/kernel/analysis/experiment.hpp>

#include <fmt/core.h>

namespace strata::models {
namespace {

ResultTable gantt_table(const os::SchedulerSpec& spec, const os::Schedule& schedule) {
    using Activity = os::CpuInterval::Activity;
    ResultTable table{"gantt", {"start", "end", "state", "job", "level"}};
    for (const os::CpuInterval& stretch : schedule.stretches) {
        const std::string state = stretch.use == Activity::idle        ? "idle"
                                  : stretch.use == Activity::switching ? "switch"
                                                                       : "run";
        table.cells.insert(table.cells.end(),
                           {stretch.start, stretch.end, state, job_name(spec, stretch.job),
                            std::uint64_t{stretch.level}});
    }
    return table;
}

ResultTable job_times_table(const os::SchedulerSpec& spec, const os::Schedule& schedule) {
    ResultTable table{"jobs",
                      {"job", "arrival", "priority", "cpu", "io", "start", "finish", "wait",
                       "turnaround", "response"}};
    for (std::size_t i = 0; i < spec.jobs.size(); ++i) {
        const os::ListedJob& job = spec.jobs[i];
        if (const auto& times = schedule.jobs[i]) {
            table.cells.insert(table.cells.end(),
                               {job.name, job.arrival, std::int64_t{job.priority}, times->cpu,
                                times->io, times->start, times->finish, times->wait,
                                times->turnaround, times->response});
        }
    }
    return table;
}

class SchedulerModel final : public PreparedModel, public SchedulerDetails {
public:
    SchedulerModel(ModelSource& source, bool with_events)
        : SchedulerDetails{os::SchedulerSpec(source), with_events} {
        if (spec.random) {
            plan_ = spec.random->load.plan;
        } else {
            plan_.terminating = true;
        }
        find_leads(plan_, os::Scheduler(spec, plan_.streams).measures);
    }

    void run(const Control& control, const TextSink& /*path*/, Result& result) override {
        schedule = {.most_stretches = spec.random ? 100U : 200'000U};
        findings = run_experiment(
            plan_,
            [&](const Streams& streams, std::uint64_t replication) {
                return std::make_unique<os::Scheduler>(spec, streams,
                                                       replication == 0 ? &schedule : nullptr);
            },
            control);
        add_findings(findings, result);
        result.tables.push_back(gantt_table(spec, schedule));
        if (spec.random) {
            if (!plan_.terminating && findings.overload.empty()) {
                add_exact(spec.exact(), result);
            }
            return;
        }
        if (schedule.cut) {
            result.warnings.emplace_back("the Gantt chart is cut after 200,000 stretches; the "
                                         "times are those of the whole schedule");
        }
        result.tables.push_back(job_times_table(spec, schedule));
        result.main_table = "jobs";
    }

    std::vector<Statistic> statistics() const override {
        return statistics_of(os::Scheduler(spec, plan_.streams).measures);
    }

    bool has_events() const override { return true; }

private:
    Plan plan_;
};

} // namespace

std::string job_name(const os::SchedulerSpec& spec, std::uint64_t number) {
    return number == 0 ? "" : spec.random ? fmt::format("J{}", number) : spec.jobs[number - 1].name;
}

ModelKind scheduler_kind() {
    return {"scheduler", "CPU scheduling of a table of jobs, or of random ones", "scheduler",
            [](ModelSource& source, bool events) -> std::unique_ptr<PreparedModel> {
                return std::make_unique<SchedulerModel>(source, events);
            }};
}

} // namespace strata::models
