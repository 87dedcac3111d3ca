/// A two-level local predictor: a branch's PC selects its own history, which selects a counter.
#pragma once

#include <strata/cpu/branch/counter_table.hpp>

namespace strata {

struct LocalConfig {
    CounterConfig counters; ///< `index_bits` is the length of a local history
    unsigned pc_bits = 10;

    static LocalConfig read(Parameters& parameters, const std::string& section);
};

class Local {
public:
    explicit Local(const LocalConfig& config)
        : config_(config), histories_(std::size_t{1} << config.pc_bits),
          counters_(config.counters) {}

    bool predict(const Branch& branch) { return counters_.predicts_taken(history_of(branch)); }

    void train(const Branch& branch, bool taken) {
        std::uint32_t& history = history_of(branch);
        counters_.train(history, taken);
        history = (history << 1 | unsigned{taken}) & ((1U << config_.counters.index_bits) - 1);
    }

    std::uint64_t storage_bits() const {
        return histories_.size() * config_.counters.index_bits + counters_.storage_bits();
    }
    std::vector<PredictorTable> tables() const {
        return {{"local_history", {histories_.begin(), histories_.end()}},
                counters_.table("local")};
    }

private:
    std::uint32_t& history_of(const Branch& branch) {
        return histories_[branch.pc >> config_.counters.pc_shift & (histories_.size() - 1)];
    }

    LocalConfig config_;
    std::vector<std::uint32_t> histories_;
    CounterTable counters_;
};

} // namespace strata
