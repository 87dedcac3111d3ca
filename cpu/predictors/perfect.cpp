#include <strata/cpu/branch/predictor.hpp>

namespace strata::predictors {
namespace {

/// Knows every direction and every target.
class Perfect final : public Predictor {
public:
    void run(std::span<BranchOutcome> outcomes) override {
        for (BranchOutcome& outcome : outcomes) {
            outcome.predicted_taken = outcome.taken;
        }
    }

    bool is_oracle() const override { return true; }
};

} // namespace

PredictorPolicy perfect_policy() {
    return {"perfect", "never wrong about a direction or a target",
            [](Parameters&, const std::string&) -> MakePredictor {
                return [] { return std::make_unique<Perfect>(); };
            }};
}

} // namespace strata::predictors
