/// Merges the statistics of a run's parts into those of the whole, by the rules that they declare.
#pragma once

#include <strata/kernel/statistics/statistic.hpp>

#include <span>
#include <string_view>
#include <vector>

namespace strata {

/// Merges parts that ran side by side, such as cores, and leaves out what cannot be merged. Throws
/// `Error` unless every part lists the same statistics in the same order.
std::vector<Statistic> merge_concurrent(std::span<const std::vector<Statistic>> parts);

/// Merges stretches of time, such as sample windows, in memory that does not grow with their
/// number.
class SequentialMerge {
public:
    /// The stretch counts `weight` times. Throws `Error` unless it lists the same statistics as the
    /// first one did, in the same order.
    void add(const std::vector<Statistic>& stretch, double weight);

    /// Adds the sums and ratios of `other`, which has merged stretches of the same statistics. A
    /// negative `weight` takes them away; a total that ends up below 0 counts as 0.
    void add_merged(const SequentialMerge& other, double weight);

    /// The merged statistics, less those that cannot be merged. All sums are scaled alike, so that
    /// the one named `basis` comes to `total`. Throws `Error` if the stretches have no such sum.
    std::vector<Statistic> scaled_to(std::string_view basis, Counter total) const;

private:
    struct Accumulator {
        double sum = 0;
        StatisticValue::Number maximum;
        Ratio ratio;
    };

    std::vector<Statistic> first_;
    std::vector<Accumulator> accumulators_; // one for each statistic of `first_`
};

} // namespace strata
