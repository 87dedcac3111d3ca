#include <strata/kernel/analysis/experiment.hpp>
#include <strata/system/continuous/equilibrium.hpp>
#include <strata/tools/models/model_study.hpp>
#include <strata/tools/views/models/continuous_summary.hpp>

namespace strata::models {
namespace {

using continuous::Hybrid;

class ContinuousModel final : public ModelStudy {
public:
    ContinuousModel(ModelSource& source, bool events) : spec_(source), events_(events) {
        if (!spec_.equilibrium) {
            const Hybrid model(spec_, spec_.plan.streams);
            if (spec_.plan.leads.empty() && spec_.servers.empty()) {
                spec_.plan.leads = {spec_.variables[spec_.shown[0]].name + ".mean"};
            }
            find_leads(spec_.plan, model.measures);
        }
    }

    std::string run(const Control& control, OutputFile* path, Result& result) override {
        if (spec_.equilibrium) {
            return solve(result);
        }
        continuous::Recording recording(spec_, path);
        const Findings findings = run_experiment(
            spec_.plan,
            [&](const Streams& streams, std::uint64_t replication) {
                return std::make_unique<Hybrid>(spec_, streams, control,
                                                replication == 0 ? &recording : nullptr);
            },
            control);
        add_findings(findings, result);
        if (!spec_.is_random()) {
            result.stats.resize(findings.estimates.size());
            result.main_table = "trajectory";
        }
        std::string text = continuous::summary(spec_, findings, result, recording, events_);
        recording.move_into(result);
        return text;
    }

    std::vector<Statistic> statistics() const override {
        if (spec_.equilibrium) {
            return statistics_at(spec_.initial_values());
        }
        const Hybrid model(spec_, spec_.plan.streams);
        std::vector<Statistic> all = statistics_of(model.measures);
        all.resize(spec_.is_random() ? all.size() : model.measures.all().size());
        return all;
    }

    bool has_path() const override { return !spec_.equilibrium; }
    bool has_events() const override { return !spec_.equilibrium; }

private:
    std::vector<Statistic> statistics_at(const std::vector<double>& values) const {
        std::vector<Statistic> all;
        all.reserve(spec_.shown.size());
        for (const continuous::Slot slot : spec_.shown) {
            all.push_back(
                {spec_.variables[slot].name + ".final", "", "its value at rest", values[slot]});
        }
        return all;
    }

    std::string solve(Result& result) const {
        const continuous::Equilibrium found = continuous::find_equilibrium(spec_);
        result.stats = statistics_at(found.values);
        if (!found.isolated) {
            result.warnings.emplace_back("the equations may not fix this equilibrium: values "
                                         "beside it meet them too; does one follow from others?");
        }
        return continuous::summary(spec_, found);
    }

    continuous::Spec spec_;
    bool events_;
};

} // namespace

ModelKind continuous_kind() {
    return {"continuous",
            "differential, difference or static equations, with events and servers if hybrid",
            "equations", [](ModelSource& source, bool events) -> std::unique_ptr<ModelStudy> {
                return std::make_unique<ContinuousModel>(source, events);
            }};
}

} // namespace strata::models
