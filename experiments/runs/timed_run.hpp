/// A cycle-level run: on one core or several, whole or sampled, alone or beside its what-ifs.
#pragma once

#include <strata/experiments/observers/profile.hpp>
#include <strata/experiments/observers/timeline.hpp>
#include <strata/experiments/runs/trace_inputs.hpp>
#include <strata/system/sampling/sample_plan.hpp>

namespace strata::experiments {

class TimedRun final : public PreparedJob {
public:
    /// `policies` may hold plug-ins that are loaded already.
    explicit TimedRun(const RunJob& job, Policies policies = {});

    const std::vector<std::string>& files() const override { return inputs_.files(); }
    Result run(const Control& control, const Observers& observers) override;

    const RunConfig& config() const { return config_; }
    const TraceInputs& inputs() const { return inputs_; }

    /// Each is there after a run that asked for it.
    const std::optional<Timeline>& timeline() const { return timeline_; }
    const std::optional<Profile>& profile() const { return profile_; }

    /// Whether `profile` is wanted even if the result is to have no tables of it.
    bool keeps_profile = false;

private:
    Result run_cores(const Control& control);
    Result run_variants(const Control& control);
    Result run_observed(const Control& control, PipelineObserver* observer);

    RunJob job_;
    TraceInputs inputs_;
    RunConfig config_;
    std::optional<Timeline> timeline_;
    std::optional<Profile> profile_;
};

/// Times all of a stream on one core, and puts the statistics and series into `result`. A sweep
/// calls it for points that share one reading of their input.
Extent time_stream(const MachineConfig& config, FrontEnd& front_end, const OnProgress& on_progress,
                   Result& result);

} // namespace strata::experiments
