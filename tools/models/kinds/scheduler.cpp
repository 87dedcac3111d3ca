#include <strata/kernel/analysis/experiment.hpp>
#include <strata/tools/models/model_study.hpp>
#include <strata/tools/views/models/gantt.hpp>
#include <strata/tools/views/models/scheduler_summary.hpp>

namespace strata::models {
namespace {

class SchedulerModel final : public ModelStudy {
public:
    SchedulerModel(ModelSource& source, bool events) : spec_(source), events_(events) {
        if (spec_.random) {
            plan_ = spec_.random->load.plan;
        } else {
            plan_.terminating = true;
        }
        find_leads(plan_, os::Scheduler(spec_, plan_.streams).measures);
    }

    std::string run(const Control& control, OutputFile* /*path*/, Result& result) override {
        os::Schedule schedule{.most_stretches = spec_.random ? 100U : 200'000U};
        const Findings findings = run_experiment(
            plan_,
            [&](const Streams& streams, std::uint64_t replication) {
                return std::make_unique<os::Scheduler>(spec_, streams,
                                                       replication == 0 ? &schedule : nullptr);
            },
            control);
        add_findings(findings, result);
        result.tables.push_back(gantt_table(spec_, schedule));
        if (spec_.random) {
            if (!plan_.terminating && findings.overload.empty()) {
                add_exact(spec_.exact(), result);
            }
            return random_jobs_summary(spec_, findings, result) +
                   (events_ ? "\nThe run begins:\n" + gantt_chart(spec_, schedule) : "");
        }
        if (schedule.cut) {
            result.warnings.emplace_back("the Gantt chart is cut after 200,000 stretches; the "
                                         "times are those of the whole schedule");
        }
        result.tables.push_back(job_times_table(spec_, schedule));
        result.main_table = "jobs";
        return schedule_summary(spec_, schedule, result);
    }

    std::vector<Statistic> statistics() const override {
        return statistics_of(os::Scheduler(spec_, plan_.streams).measures);
    }

    bool has_events() const override { return true; }

private:
    os::SchedulerSpec spec_;
    Plan plan_;
    bool events_;
};

} // namespace

ModelKind scheduler_kind() {
    return {"scheduler", "CPU scheduling of a table of jobs, or of random ones", "scheduler",
            [](ModelSource& source, bool events) -> std::unique_ptr<ModelStudy> {
                return std::make_unique<SchedulerModel>(source, events);
            }};
}

} // namespace strata::models
