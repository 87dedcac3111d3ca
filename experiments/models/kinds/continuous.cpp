#include <strata/experiments/models/kinds/continuous.hpp>
#include <strata/kernel/analysis/experiment.hpp>

namespace strata::models {
namespace {

using continuous::Hybrid;

class ContinuousModel final : public PreparedModel, public ContinuousDetails {
public:
    ContinuousModel(ModelSource& source, bool with_events)
        : ContinuousDetails{continuous::Spec(source), with_events} {
        if (!spec.equilibrium) {
            const Hybrid model(spec, spec.plan.streams);
            if (spec.plan.leads.empty() && spec.servers.empty()) {
                spec.plan.leads = {spec.variables[spec.shown[0]].name + ".mean"};
            }
            find_leads(spec.plan, model.measures);
        }
    }

    void run(const Control& control, const TextSink& path, Result& result) override {
        if (spec.equilibrium) {
            solve(control, result);
            return;
        }
        continuous::Recording& first_run = recording.emplace(spec, path);
        findings = run_experiment(
            spec.plan,
            [&](const Streams& streams, std::uint64_t replication) {
                return std::make_unique<Hybrid>(spec, streams, control,
                                                replication == 0 ? &first_run : nullptr);
            },
            control);
        add_findings(findings, result);
        if (!spec.is_random()) {
            result.stats.resize(findings.estimates.size());
            result.main_table = "trajectory";
        }
        first_run.add_to(result);
    }

    std::vector<Statistic> statistics() const override {
        if (spec.equilibrium) {
            return statistics_at(spec.initial_values());
        }
        const Hybrid model(spec, spec.plan.streams);
        std::vector<Statistic> all = statistics_of(model.measures);
        all.resize(spec.is_random() ? all.size() : model.measures.all().size());
        return all;
    }

    bool has_path() const override { return !spec.equilibrium; }
    bool has_events() const override { return !spec.equilibrium; }

private:
    std::vector<Statistic> statistics_at(const std::vector<double>& values) const {
        std::vector<Statistic> all;
        all.reserve(spec.shown.size());
        for (const continuous::Slot slot : spec.shown) {
            all.push_back({spec.variables[slot].name + ".final", "",
                           "the variable's value at the equilibrium", values[slot]});
        }
        return all;
    }

    void solve(const Control& control, Result& result) {
        const continuous::Equilibrium& found =
            equilibrium.emplace(continuous::find_equilibrium(spec, control));
        result.stats = statistics_at(found.values);
        result.partial = found.interrupted;
        if (found.interrupted) {
            for (Statistic& statistic : result.stats) {
                statistic.value = Ratio{};
            }
        } else if (!found.isolated) {
            result.warnings.emplace_back("the equations may not fix this equilibrium: values "
                                         "beside it meet them too; does one follow from others?");
        }
    }
};

} // namespace

ModelKind continuous_kind() {
    return {"continuous",
            "differential, difference or static equations, with events and servers if hybrid",
            "equations", [](ModelSource& source, bool events) -> std::unique_ptr<PreparedModel> {
                return std::make_unique<ContinuousModel>(source, events);
            }};
}

} // namespace strata::models
