#include <strata/cpu/branch/counter_table.hpp>

namespace strata::predictors {
namespace {

/// One counter, which all branches share.
struct Smith {
    CounterTable counter;

    explicit Smith(const CounterConfig& config) : counter(config.with_index_bits(0)) {}

    bool predict(const Branch& /*branch*/) const { return counter.predicts_taken(0); }
    void train(const Branch& /*branch*/, bool taken) { counter.train(0, taken); }
    std::uint64_t storage_bits() const { return counter.storage_bits(); }
    std::vector<PredictorTable> tables() const { return {counter.table("counter")}; }
};

MakePredictor configure_smith(Parameters& parameters, const std::string& section) {
    ignore_keys(parameters, section, "predictor", "smith", {"index_bits", "address_shift"});
    return predictor_maker<Smith>(CounterConfig::read(parameters, section));
}

} // namespace

PredictorPolicy smith_policy() {
    return {"smith", "one saturating counter for all branches", configure_smith};
}

} // namespace strata::predictors
