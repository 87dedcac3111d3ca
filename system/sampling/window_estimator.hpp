/// Estimates a whole run from its windows, helped by counts that are known for all of it.
#pragma once

#include <strata/kernel/analysis/batches.hpp>
#include <strata/kernel/statistics/merge.hpp>

#include <array>

namespace strata {

/// Counts such as mispredictions, which warming finds for every instruction, timed or not.
inline constexpr std::size_t control_count = 7;
using Controls = std::array<double, control_count>;

/// A regression estimator, or in other words the method of control variates. If the windows happen
/// to hold more mispredictions and misses than the run does on average, they are too slow by about
/// what those cost, and that much is taken off. The costs and the standard error both come from the
/// differences between neighbouring windows, since a slow change of phase adds no error when every
/// period has a window. Memory does not grow with the number of windows.
class WindowEstimator {
public:
    struct Estimate {
        SequentialMerge statistics;
        Spread cpi_spread;
        std::vector<double> cpi_batches; ///< see `pairing::batch_values`
    };

    WindowEstimator();

    /// The window stands for `period` instructions. `controls` are its own counts.
    void add(std::vector<Statistic> statistics, const Controls& controls, double period);

    /// There has to be a window. `expected` are the run's own controls, for each stretch of a
    /// window's length. Without them, the windows are simply weighted by their periods.
    Estimate finish(const std::optional<Controls>& expected);

private:
    static constexpr std::size_t cpi_index = control_count;
    using Values = std::array<double, control_count + 1>; // the controls, and then the CPI
    using Products = std::array<Values, control_count + 1>;

    struct Group {
        Slice cycles; // over the instructions
        double periods = 0;
        Controls controls{};
    };

    void settle_latest();
    Controls solve(const Controls& right) const;

    std::size_t windows_ = 0;
    double periods_ = 0;
    Controls controls_{}; // weighted by period
    SequentialMerge plain_;
    /// Of the differences between neighbours: the sums of their products, weighted for the
    /// variance.
    Products products_{};
    /// For each control, the same sum of its differences times those of every statistic.
    std::array<SequentialMerge, control_count> with_control_;
    std::array<std::size_t, control_count> changes_{}; // the neighbours that differ in it
    std::vector<Group> groups_;

    // The latest window is added to `with_control_` once its next neighbour is known.
    std::vector<Statistic> latest_;
    Values latest_values_{};
    Controls latest_factors_{};
    double latest_period_ = 0;
};

} // namespace strata
