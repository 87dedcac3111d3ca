/// Fits distributions to a column of measured values, and ranks them.
#pragma once

#include <strata/experiments/prepared_job.hpp>
#include <strata/kernel/analysis/fitting.hpp>

namespace strata::experiments {

class FittingRun final : public PreparedJob {
public:
    explicit FittingRun(const FitJob& job) : job_(job), files_{job.path} {}

    const std::vector<std::string>& files() const override { return files_; }
    Result run(const Control& control, const Observers& observers) override;

    // These come from the run.
    std::string column_name;
    std::string sample_words;             ///< the values' count, range, mean and deviation
    bool constant = false;                ///< whether they are all the same
    std::vector<FittedDistribution> fits; ///< the best first

private:
    FitJob job_;
    std::vector<std::string> files_;
};

} // namespace strata::experiments
