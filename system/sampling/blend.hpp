/// Merges the statistics of sample windows or regions into an estimate for the whole run.
#pragma once

#include <strata/kernel/statistics/merge.hpp>

namespace strata {

/// Counts are added by weight, and each ratio is that of its weighted totals. So the CPI is a
/// weighted mean of the windows' CPIs, and the IPC is its inverse.
class Blend {
public:
    /// Every `stretch` lists the same statistics. Its counts are multiplied by `weight`.
    void add(const std::vector<Statistic>& stretch, double weight) { merge_.add(stretch, weight); }

    /// The statistics of a run of so many instructions, the core's own first. Quantiles cannot be
    /// merged, and are left out.
    std::vector<Statistic> scaled_to(std::uint64_t instructions) const;

private:
    SequentialMerge merge_;
};

} // namespace strata
