/// Finds or makes a result for each operand of a comparison, and sets them side by side.
#pragma once

#include <strata/experiments/compare/operand.hpp>
#include <strata/experiments/compare/validation.hpp>
#include <strata/experiments/prepared_job.hpp>

#include <deque>

namespace strata::experiments {

class ComparisonRun final : public PreparedJob {
public:
    /// Every operand is checked before any is run.
    explicit ComparisonRun(const CompareJob& job);

    const std::vector<std::string>& files() const override { return files_; }
    std::string_view progress_unit() const override;

    /// A part of one run cannot be compared with the whole of another, so an interrupted comparison
    /// is partial and empty.
    Result run(const Control& control, const Observers& observers) override;

    /// A whole run leaves one of these two.
    const std::optional<Comparison>& comparison() const { return comparison_; }
    const std::optional<Validation>& validation() const { return validation_; }

private:
    CompareJob job_;
    std::deque<Operand> operands_;
    std::vector<std::string> files_;
    std::optional<Measurements> measured_;
    std::vector<std::string> warnings_;
    std::vector<NamedResult> results_;
    std::optional<Comparison> comparison_;
    std::optional<Validation> validation_;
};

} // namespace strata::experiments
