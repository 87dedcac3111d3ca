/// A table of saturating counters, of which most predictors are made.
#pragma once

#include <strata/cpu/branch/predictor.hpp>

#include <bit>

namespace strata {

struct CounterConfig {
    unsigned index_bits = 14;
    unsigned counter_bits = 2;
    unsigned start = 2;
    unsigned pc_shift = 0;

    static CounterConfig read(Parameters& parameters, const std::string& section);

    CounterConfig with_index_bits(unsigned bits) const {
        return {bits, counter_bits, start, pc_shift};
    }

    /// A chooser table has two-bit counters that start by leaning to the first of two predictors.
    static CounterConfig choosers(unsigned bits) { return {bits, 2, 1}; }
};

class CounterTable {
public:
    explicit CounterTable(const CounterConfig& config)
        : counters_(std::size_t{1} << config.index_bits, static_cast<std::uint8_t>(config.start)),
          top_((1U << config.counter_bits) - 1) {}

    std::size_t size() const { return counters_.size(); }

    std::uint64_t storage_bits() const {
        return size() * static_cast<unsigned>(std::bit_width(top_));
    }
    PredictorTable table(std::string name) const {
        return {std::move(name), {counters_.begin(), counters_.end()}};
    }

    /// The least counter value that predicts taken.
    unsigned middle() const { return top_ / 2 + 1; }

    /// An index wraps around the table.
    unsigned value(std::uint64_t index) const { return counters_[index & (size() - 1)]; }
    bool predicts_taken(std::uint64_t index) const { return value(index) >= middle(); }

    void train(std::uint64_t index, bool taken) {
        // The update uses arithmetic and no branch, since the host cannot predict these outcomes
        // any better than the simulated predictor can.
        const unsigned old = value(index);
        const unsigned up = unsigned{taken} & unsigned{old < top_};
        const unsigned down = unsigned{!taken} & unsigned{old > 0};
        counters_[index & (size() - 1)] = static_cast<std::uint8_t>(old + up - down);
    }

private:
    std::vector<std::uint8_t> counters_;
    unsigned top_;
};

} // namespace strata
