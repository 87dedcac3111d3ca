/// What a run keeps for a paired comparison with another run: its means batch by batch, and the
/// quantiles of its main distribution.
#pragma once

#include <strata/kernel/analysis/batches.hpp>

#include <string_view>

namespace strata::pairing {

/// Batch values and quantiles are stored among the series of `Findings`, named by one of these
/// prefixes and the measure's name.
inline constexpr std::string_view batches_prefix = "batches:";
inline constexpr std::string_view quantiles_prefix = "quantiles:";

inline constexpr std::size_t batches = 20;
inline constexpr std::size_t replication_groups = 32;
inline constexpr std::size_t most_measures = 256;

/// Each quantile stands in the middle of an equal share of the distribution.
inline constexpr std::size_t quantiles = 200;

inline double share_of_quantile(std::size_t number, std::size_t count = quantiles) {
    return (static_cast<double>(number) + 0.5) / static_cast<double>(count);
}

/// A value for each batch, such that their plain mean and its standard error are those of the
/// ratio of totals, though batches differ in size or are empty. The differences of two runs' values
/// then give the paired interval.
inline std::vector<double> batch_values(std::span<const Slice> groups) {
    Slice total;
    for (const Slice& group : groups) {
        total = {total.sum + group.sum, total.count + group.count};
    }
    std::vector<double> values(groups.size());
    for (std::size_t i = 0; i < groups.size() && total.count > 0; ++i) {
        const double mean = total.sum / total.count;
        values[i] = mean + static_cast<double>(groups.size()) *
                               (groups[i].sum - mean * groups[i].count) / total.count;
    }
    return values;
}

} // namespace strata::pairing
