/// The branch prediction unit: it joins the direction predictor and the BTB, and checks their
/// predictions against the trace.
#pragma once

#include <strata/cpu/branch/btb.hpp>
#include <strata/cpu/branch/predictor.hpp>
#include <strata/kernel/statistics.hpp>

namespace strata {

struct BranchConfig {
    MakePredictor predictor;
    BtbConfig btb;
    bool train_on_all = false; ///< the direction predictor sees unconditional branches too

    bool perfect_targets = false;

    static BranchConfig read(Parameters& parameters, const std::vector<PredictorPolicy>& policies);
};

/// The stage that redirects fetch after an instruction. The last two are mispredictions.
enum class Redirect : std::uint8_t {
    none,
    at_fetch,   ///< a taken branch that was predicted correctly
    at_decode,  ///< a wrong direct target, which decode finds in the instruction itself
    at_execute, ///< a wrong direction or indirect target, known only when the branch executes
};

/// All the branches that a predictor has seen, in warming too. These counts are never reset.
struct BranchTotals {
    Counter branches = 0;
    Counter mispredictions = 0;
};

/// A trace has no wrong path, so a branch is predicted and trained at once, and whether it is
/// mispredicted does not depend on timing. A whole batch can therefore be predicted ahead of the
/// pipeline.
class BranchUnit {
public:
    struct Misprediction {
        std::uint32_t index; ///< the branch's position among the instructions given
        Redirect redirect;
    };

    explicit BranchUnit(const BranchConfig& config);

    /// `instructions` is the count that MPKI is measured against. It is null for a stream of
    /// branches alone.
    void report_to(Statistics& statistics, const Counter* instructions);

    const BranchTotals& totals() const { return totals_; }
    const Predictor& directions() const { return *directions_; }

    /// Predicts every branch among `instructions`, and trains on it. Returns the mispredictions,
    /// which stay valid until the next call.
    std::span<const Misprediction> predict(std::span<const Instruction> instructions);

    /// Trains as `predict` does, but counts no statistics.
    void warm(std::span<const Instruction> instructions);

private:
    std::span<const Misprediction> predict_and_train(std::span<const Instruction> instructions,
                                                     bool counts);

    struct BranchPrediction {
        const Instruction* branch;
        TargetPrediction btb;
        const BranchOutcome* outcome; // null if the direction predictor was not asked
    };

    std::unique_ptr<Predictor> directions_;
    Btb btb_;
    bool train_on_all_;
    bool perfect_targets_;
    std::vector<BranchPrediction> predictions_;
    std::vector<Misprediction> mispredicted_;
    std::vector<BranchOutcome> outcomes_;

    std::array<Counter, branch_kinds> branches_{};
    std::array<Counter, branch_kinds> mispredictions_{};
    BranchTotals totals_;
};

} // namespace strata
