#include <strata/cpu/branch/counter_table.hpp>
#include <strata/cpu/branch/predictor.hpp>

namespace strata::predictors {
namespace {

struct Settings {
    CounterConfig counters;
    unsigned history_bits = 0;
    bool fold_address = false;
    bool low_threshold = false;
};

/// Counters indexed by the address XOR the outcomes of the latest branches.
class Gshare {
public:
    explicit Gshare(const Settings& settings) : settings_(settings), table_(settings.counters) {}

    bool predict(const Branch& branch) {
        const unsigned bits = settings_.counters.index_bits;
        const Address word = branch.address >> settings_.counters.address_shift;
        index_ = word ^ history_ ^ (settings_.fold_address ? word >> bits ^ word >> 2 * bits : 0);
        return table_.value(index_) + (settings_.low_threshold ? 1 : 0) >= table_.middle();
    }

    void train(const Branch& /*branch*/, bool taken) {
        table_.train(index_, taken);
        history_ = (history_ << 1 | unsigned{taken}) & ((1U << settings_.history_bits) - 1);
    }

private:
    Settings settings_;
    CounterTable table_;
    std::uint64_t history_ = 0;
    std::uint64_t index_ = 0;
};

MakePredictor configure(Parameters& parameters, const std::string& section) {
    Settings settings{CounterConfig::read(parameters, section)};
    const unsigned index_bits = settings.counters.index_bits;
    settings.history_bits = parameters.count(section + ".history_bits", index_bits, {0, 26},
                                             "gshare: outcomes in the global history");
    if (settings.history_bits > index_bits && parameters.chose(section + ".predictor", "gshare")) {
        parameters.refuse(section + ".history_bits",
                          "is more than " + section + ".index_bits; raise that too",
                          {section + ".index_bits"});
    }
    settings.fold_address = parameters.flag(
        section + ".fold_address", false, "gshare: XOR three slices of the address into the index");
    settings.low_threshold = parameters.flag(section + ".low_threshold", false,
                                             "gshare: weakly not taken counts as taken");
    return predictor_maker<Gshare>(settings);
}

} // namespace

PredictorPolicy gshare_policy() {
    return {"gshare", "saturating counters indexed by address XOR global history", configure};
}

} // namespace strata::predictors
