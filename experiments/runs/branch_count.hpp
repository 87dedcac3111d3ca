/// A run of a branch predictor alone.
#pragma once

#include <strata/experiments/runs/trace_inputs.hpp>

namespace strata::experiments {

class BranchCount final : public PreparedJob {
public:
    explicit BranchCount(const BranchJob& job);

    const std::vector<std::string>& files() const override { return inputs_.files(); }
    Result run(const Control& control, const Observers& observers) override;

private:
    BranchJob job_;
    TraceInputs inputs_;
    BranchRunConfig config_;
};

/// Predicts all of a stream's branches, and puts the statistics into `result`. A sweep calls it for
/// points that share one reading of their input.
Extent predict_stream(const BranchRunConfig& config, FrontEnd& front_end,
                      const OnProgress& on_progress, Result& result);

} // namespace strata::experiments
