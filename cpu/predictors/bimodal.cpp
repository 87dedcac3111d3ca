#include <strata/cpu/branch/counter_table.hpp>
#include <strata/cpu/branch/predictor.hpp>

namespace strata::predictors {
namespace {

std::uint64_t largest_prime_up_to(std::uint64_t limit) {
    std::uint64_t candidate = limit;
    for (std::uint64_t divisor = 2; divisor * divisor <= candidate; ++divisor) {
        if (candidate % divisor == 0) {
            --candidate;
            divisor = 1;
        }
    }
    return candidate;
}

/// A table of saturating counters, indexed by the branch's PC.
class Bimodal {
public:
    Bimodal(const CounterConfig& config, bool prime)
        : table_(config), shift_(config.pc_shift),
          modulus_(prime ? largest_prime_up_to(table_.size()) : 0) {}

    bool predict(const Branch& branch) {
        index_ = branch.pc >> shift_;
        index_ = modulus_ == 0 ? index_ : index_ % modulus_;
        return table_.predicts_taken(index_);
    }

    void train(const Branch& /*branch*/, bool taken) { table_.train(index_, taken); }

    std::uint64_t storage_bits() const { return table_.storage_bits(); }
    std::vector<PredictorTable> tables() const { return {table_.table("bimodal")}; }

private:
    CounterTable table_;
    unsigned shift_;
    std::uint64_t modulus_;
    std::uint64_t index_ = 0;
};

MakePredictor configure_bimodal(Parameters& parameters, const std::string& section) {
    const CounterConfig counters = CounterConfig::read(parameters, section);
    const bool prime =
        parameters.flag(section + ".prime_modulus", false,
                        "bimodal: index modulo the largest prime that fits the table");
    return predictor_maker<Bimodal>(counters, prime);
}

} // namespace

PredictorPolicy bimodal_policy() {
    return {"bimodal", "saturating counters indexed by PC", configure_bimodal};
}

} // namespace strata::predictors
