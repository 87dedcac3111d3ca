/// The average of several replications over their course, from which they get one common warm-up.
#pragma once

#include <strata/kernel/analysis/batches.hpp>

#include <array>
#include <string_view>

namespace strata {

/// Replications are averaged slice by slice, as in Welch's procedure, and MSER is applied to the
/// average. MSER on a single replication tends to cut a start that is congested by chance, and to
/// keep one that is idle. That bias is small beside the noise of one run, but it does not shrink as
/// replications are added, while their interval does.
class AveragedRun {
public:
    /// The warm-ups that can be chosen, as shares of a run. A replication is measured after each of
    /// them, so that it need not be kept or run again once the choice is made.
    static constexpr std::array<double, 10> warm_up_shares{
        0,        1.0 / 512, 1.0 / 256, 1.0 / 128, 1.0 / 64,
        1.0 / 32, 1.0 / 16,  1.0 / 8,   1.0 / 4,   1.0 / 2};

    /// `slices` are those of one mean, over a whole replication.
    void add(std::span<const Slice> slices);

    /// The position in `warm_up_shares` of the warm-up to take.
    std::size_t warm_up() const;

    /// Why the replications may not have reached the steady state, in words that follow the mean's
    /// name. The result is empty if they have reached it.
    std::string_view doubt() const;

    /// How far the mean moves if MSER's warm-up is dropped.
    double initial_bias() const;

private:
    std::vector<Slice> slices_;
};

} // namespace strata
