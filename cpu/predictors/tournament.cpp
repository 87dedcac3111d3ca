#include <strata/cpu/predictors/gshare.hpp>
#include <strata/cpu/predictors/local.hpp>

namespace strata::predictors {
namespace {

/// As in the Alpha 21264, the global history selects both a global counter and a chooser between
/// that counter and a local predictor. Both predictors are always trained, and the chooser is
/// trained when they disagree.
class Tournament {
public:
    Tournament(const LocalConfig& local, unsigned history_bits)
        : history_bits_(history_bits), local_(local),
          global_(local.counters.with_index_bits(history_bits)),
          choosers_(CounterConfig::choosers(history_bits)) {}

    bool predict(const Branch& branch) {
        return choosers_.predicts_taken(history_) ? local_.predict(branch)
                                                  : global_.predicts_taken(history_);
    }

    void train(const Branch& branch, bool taken) {
        if (const bool local = local_.predict(branch); local != global_.predicts_taken(history_)) {
            choosers_.train(history_, local == taken);
        }
        local_.train(branch, taken);
        global_.train(history_, taken);
        history_ = history_ << 1 | unsigned{taken};
    }

    std::uint64_t storage_bits() const {
        return local_.storage_bits() + global_.storage_bits() + choosers_.storage_bits() +
               history_bits_;
    }

    std::vector<PredictorTable> tables() const {
        std::vector<PredictorTable> all = local_.tables();
        all.insert(all.begin(), {choosers_.table("chooser"), global_.table("global")});
        return all;
    }

private:
    unsigned history_bits_;
    Local local_;
    CounterTable global_;
    CounterTable choosers_;
    std::uint64_t history_ = 0;
};

MakePredictor configure_tournament(Parameters& parameters, const std::string& section) {
    const unsigned history_bits = GshareConfig::read(parameters, section).history_bits;
    ignore_keys(parameters, section, "predictor", "tournament",
                {"history_at_top", "history_enters_high", "fold_address", "low_threshold"});
    return predictor_maker<Tournament>(LocalConfig::read(parameters, section), history_bits);
}

} // namespace

PredictorPolicy tournament_policy() {
    return {"tournament", "a global and a local predictor, chosen between by global history",
            configure_tournament};
}

} // namespace strata::predictors
