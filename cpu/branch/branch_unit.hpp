/// Joins the predictions of direction and target, and judges them against what happened.
#pragma once

#include <strata/cpu/branch/predictor.hpp>
#include <strata/cpu/branch/target_predictor.hpp>
#include <strata/kernel/statistics.hpp>

namespace strata {

struct BranchConfig {
    MakePredictor predictor;
    TargetConfig targets;
    bool train_on_all = false; ///< the direction predictor sees unconditional branches too

    bool perfect_targets = false;

    static BranchConfig read(Parameters& parameters, const std::vector<PredictorPolicy>& policies);
};

enum class Verdict : std::uint8_t {
    right,
    wrong_direct_target, ///< decode can mend this, since the instruction holds its target
    wrong,               ///< known only when the branch has executed
};

/// There is no wrong path, so a branch is predicted and trained at once, and its verdict does not
/// depend on timing. That lets a whole batch be judged ahead of the pipeline.
class BranchUnit {
public:
    struct Judged {
        std::uint32_t index; ///< among the instructions given
        Verdict verdict;
    };

    explicit BranchUnit(const BranchConfig& config);

    /// `instructions` counts those that the mispredictions are to be set against; it is null
    /// for a stream of branches alone.
    void report_to(Statistics& statistics, const Counter* instructions);

    const Predictor& directions() const { return *directions_; }

    /// The mispredicted branches among `instructions`, valid until the next call.
    std::span<const Judged> judge(std::span<const Instruction> instructions);

    /// Trains as `judge` does, with no statistics.
    void warm(std::span<const Instruction> instructions);

private:
    struct Found {
        const Instruction* branch;
        TargetGuess guess;
        const BranchOutcome* outcome; // null if the predictor of directions was not asked
    };

    std::unique_ptr<Predictor> directions_;
    TargetPredictor targets_;
    bool train_on_all_;
    bool perfect_targets_;
    std::vector<Found> found_;
    std::vector<Judged> wrong_;
    std::vector<BranchOutcome> outcomes_;

    std::array<Counter, branch_kinds> branches_{};
    std::array<Counter, branch_kinds> mispredictions_{};
};

} // namespace strata
