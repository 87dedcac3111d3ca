/// Two levels: an address selects its own history, and that selects a counter.
#pragma once

#include <strata/cpu/branch/counter_table.hpp>

namespace strata {

struct LocalConfig {
    CounterConfig counters; ///< their index bits are the length of a history
    unsigned address_bits = 10;

    static LocalConfig read(Parameters& parameters, const std::string& section);
};

class Local {
public:
    explicit Local(const LocalConfig& config)
        : config_(config), histories_(std::size_t{1} << config.address_bits),
          counters_(config.counters) {}

    bool predict(const Branch& branch) { return counters_.says_taken(history_of(branch)); }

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
        return histories_[branch.address >> config_.counters.address_shift &
                          (histories_.size() - 1)];
    }

    LocalConfig config_;
    std::vector<std::uint32_t> histories_;
    CounterTable counters_;
};

} // namespace strata
