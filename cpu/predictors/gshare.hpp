/// Gshare: saturating counters indexed by the branch's PC XOR the global history.
#pragma once

#include <strata/cpu/branch/counter_table.hpp>

namespace strata {

struct GshareConfig {
    CounterConfig counters;
    unsigned history_bits = 0;
    bool history_at_top = false;
    bool history_enters_high = false;
    bool fold_pc = false;
    bool low_threshold = false;

    static GshareConfig read(Parameters& parameters, const std::string& section);
};

class Gshare {
public:
    explicit Gshare(const GshareConfig& config) : config_(config), table_(config.counters) {}

    bool predict(const Branch& branch) {
        const unsigned bits = config_.counters.index_bits;
        const Address word = branch.pc >> config_.counters.pc_shift;
        index_ = word ^ history_ << (config_.history_at_top ? bits - config_.history_bits : 0) ^
                 (config_.fold_pc ? word >> bits ^ word >> 2 * bits : 0);
        return table_.value(index_) + (config_.low_threshold ? 1 : 0) >= table_.middle();
    }

    void train(const Branch& /*branch*/, bool taken) {
        table_.train(index_, taken);
        update_history(taken);
    }

    /// Shifts an outcome into the global history, and trains no counter.
    void update_history(bool taken) {
        const std::uint64_t outcome = taken ? 1 : 0;
        const unsigned bits = config_.history_bits;
        history_ = config_.history_enters_high ? (history_ | outcome << bits) >> 1
                                               : (history_ << 1 | outcome) & ((1U << bits) - 1);
    }

    std::uint64_t storage_bits() const { return table_.storage_bits() + config_.history_bits; }
    std::vector<PredictorTable> tables() const { return {table_.table("gshare")}; }

private:
    GshareConfig config_;
    CounterTable table_;
    std::uint64_t history_ = 0;
    std::uint64_t index_ = 0;
};

} // namespace strata
