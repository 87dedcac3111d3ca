#include <strata/cpu/predictors/gshare.hpp>

namespace strata::predictors {
namespace {

/// A chooser, indexed by the PC, picks gshare or bimodal. Only the predictor that was picked is
/// trained, and the chooser moves when just one of the two was right.
class Hybrid {
public:
    Hybrid(const GshareConfig& gshare, unsigned bimodal_bits, unsigned chooser_bits)
        : shift_(gshare.counters.pc_shift), gshare_(gshare),
          bimodal_(gshare.counters.with_index_bits(bimodal_bits)),
          choosers_(CounterConfig::choosers(chooser_bits)) {}

    bool predict(const Branch& branch) {
        const Address word = branch.pc >> shift_;
        global_ = gshare_.predict(branch);
        return choosers_.predicts_taken(word) ? global_ : bimodal_.predicts_taken(word);
    }

    void train(const Branch& branch, bool taken) {
        const Address word = branch.pc >> shift_;
        const bool disagreed = global_ != bimodal_.predicts_taken(word);
        if (choosers_.predicts_taken(word)) {
            gshare_.train(branch, taken);
        } else {
            bimodal_.train(word, taken);
            gshare_.update_history(taken);
        }
        if (disagreed) {
            choosers_.train(word, global_ == taken);
        }
    }

    std::uint64_t storage_bits() const {
        return choosers_.storage_bits() + gshare_.storage_bits() + bimodal_.storage_bits();
    }
    std::vector<PredictorTable> tables() const {
        return {choosers_.table("chooser"), gshare_.tables()[0], bimodal_.table("bimodal")};
    }

private:
    unsigned shift_;
    Gshare gshare_;
    CounterTable bimodal_;
    CounterTable choosers_;
    bool global_ = false;
};

MakePredictor configure_hybrid(Parameters& parameters, const std::string& section) {
    const GshareConfig gshare = GshareConfig::read(parameters, section);
    const unsigned bimodal_bits = parameters.count(section + ".bimodal_bits", 12, {0, 26},
                                                   "hybrid: index bits of the bimodal table");
    const unsigned chooser_bits = parameters.count(section + ".chooser_bits", 12, {0, 26},
                                                   "hybrid: index bits of the chooser table");
    return predictor_maker<Hybrid>(gshare, bimodal_bits, chooser_bits);
}

} // namespace

PredictorPolicy hybrid_policy() {
    return {"hybrid", "gshare and bimodal, with a chooser indexed by PC", configure_hybrid};
}

} // namespace strata::predictors
