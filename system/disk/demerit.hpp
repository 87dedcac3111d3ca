/// How far simulated response times lie from measured ones, as distributions.
#pragma once

#include <strata/kernel/analysis/quantiles.hpp>

#include <utility>

namespace strata::disk {

/// The demerit figure is the root mean square of the horizontal distance between the two
/// distribution curves (Ruemmler and Wilkes, 1994).
class Demerit {
public:
    /// The figure is exact up to this many pairs, and from then on comes from two histograms.
    static constexpr std::size_t most_kept = 1'000'000;

    void add(double simulated, double measured);
    double value() const;

    const Quantiles& measured() const { return measured_; }

private:
    std::size_t count_ = 0;
    std::vector<double> all_simulated_;
    std::vector<double> all_measured_;
    Quantiles simulated_;
    Quantiles measured_;
};

} // namespace strata::disk
