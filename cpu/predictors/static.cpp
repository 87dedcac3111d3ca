#include <strata/cpu/branch/predictor.hpp>

namespace strata::predictors {
namespace {

/// Follows a fixed rule, and learns nothing.
struct Static {
    bool backward_taken;
    bool others_taken;

    bool predict(const Branch& branch) const {
        const bool backward = branch.btb_target != 0 && branch.btb_target <= branch.pc;
        return backward ? backward_taken : others_taken;
    }
    void train(const Branch& /*branch*/, bool /*taken*/) {}
    static std::uint64_t storage_bits() { return 0; }
    static std::vector<PredictorTable> tables() { return {}; }
};

MakePredictor configure_static(Parameters& parameters, const std::string& section) {
    const std::string rule =
        parameters.choice(section + ".static_rule", "backward", {"backward", "taken", "not_taken"},
                          "static: which branches are predicted taken");
    return predictor_maker<Static>(Static{rule != "not_taken", rule == "taken"});
}

} // namespace

PredictorPolicy static_policy() {
    return {"static", "a fixed rule: backward branches are taken, or all are, or none",
            configure_static};
}

} // namespace strata::predictors
