#include <strata/kernel/analysis/experiment.hpp>
#include <strata/system/os/contention.hpp>
#include <strata/tools/models/model_study.hpp>
#include <strata/tools/views/models/deadlock_summary.hpp>

namespace strata::models {
namespace {

class DeadlockModel final : public ModelStudy {
public:
    explicit DeadlockModel(ModelSource& source) : spec_(source) {
        if (spec_.random) {
            find_leads(spec_.random->load.plan, os::Contention(spec_, Streams()).measures);
        }
    }

    std::string run(const Control& control, OutputFile* /*path*/, Result& result) override {
        if (spec_.random) {
            const Findings findings = run_experiment(
                spec_.random->load.plan,
                [&](const Streams& streams, std::uint64_t /*replication*/) {
                    return std::make_unique<os::Contention>(spec_, streams);
                },
                control);
            add_findings(findings, result);
            return contention_summary(spec_, findings, result);
        }
        const os::Replay replay(spec_, control);
        result.partial = control.interrupted();
        result.stats = replay.statistics();
        result.tables = replay_tables(spec_, replay);
        result.main_table = spec_.steps.empty() ? "" : "steps";
        return replay_summary(spec_, replay, result);
    }

    std::vector<Statistic> statistics() const override {
        return spec_.random ? statistics_of(os::Contention(spec_, Streams()).measures)
                            : os::Replay(spec_, {}).statistics();
    }

    /// A replay shows each step in any case.
    bool has_events() const override { return !spec_.random; }

private:
    os::DeadlockSpec spec_;
};

} // namespace

ModelKind deadlock_kind() {
    return {"deadlock",
            "requests for resources under detection, ordering or the banker's algorithm",
            "deadlock", [](ModelSource& source, bool /*events*/) -> std::unique_ptr<ModelStudy> {
                return std::make_unique<DeadlockModel>(source);
            }};
}

} // namespace strata::models
