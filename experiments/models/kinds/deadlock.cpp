#include <strata/experiments/models/deadlock_steps.hpp>
#include <strata/experiments/models/kinds/deadlock.hpp>
#include <strata/kernel/analysis/experiment.hpp>
#include <strata/system/os/contention.hpp>

namespace strata::models {
namespace {

class DeadlockModel final : public PreparedModel, public DeadlockDetails {
public:
    explicit DeadlockModel(ModelSource& source) : DeadlockDetails{os::DeadlockSpec(source)} {
        if (spec.random) {
            find_leads(spec.random->load.plan, os::Contention(spec, Streams()).measures);
        }
    }

    void run(const Control& control, const TextSink& /*path*/, Result& result) override {
        if (spec.random) {
            findings = run_experiment(
                spec.random->load.plan,
                [&](const Streams& streams, std::uint64_t /*replication*/) {
                    return std::make_unique<os::Contention>(spec, streams);
                },
                control);
            add_findings(findings, result);
            return;
        }
        const os::Replay& steps = replay.emplace(spec, control);
        result.partial = control.interrupted();
        result.stats = steps.statistics();
        result.tables = replay_tables(spec, steps);
        result.main_table = spec.steps.empty() ? "" : "steps";
    }

    std::vector<Statistic> statistics() const override {
        return spec.random ? statistics_of(os::Contention(spec, Streams()).measures)
                           : os::Replay(spec, {}).statistics();
    }

    /// A replay shows each step in any case.
    bool has_events() const override { return !spec.random; }
};

} // namespace

ModelKind deadlock_kind() {
    return {"deadlock",
            "requests for resources under detection, ordering or the banker's algorithm",
            "deadlock", [](ModelSource& source, bool /*events*/) -> std::unique_ptr<PreparedModel> {
                return std::make_unique<DeadlockModel>(source);
            }};
}

} // namespace strata::models
