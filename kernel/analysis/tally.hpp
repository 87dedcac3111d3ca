/// Averages over observations, and over time.
#pragma once

#include <strata/kernel/simulation.hpp>

#include <cmath>

namespace strata {

/// The sample deviation from a count, a sum and a sum of squares; 0 for fewer than two values.
inline double deviation_from(double count, double sum, double squares) {
    const double spread = count < 2 ? 0 : squares - sum * sum / count;
    // A variance below that bound comes from rounding alone.
    return spread > 1e-13 * squares ? std::sqrt(spread / (count - 1)) : 0;
}

/// Statistics of a series of observations. A tally keeps plain sums, so that any part of a run is
/// the difference of two readings.
class Tally {
public:
    void add(double value) {
        ++count_;
        sum_ += value;
        squares_ += value * value;
        most_ = std::max(most_, value);
    }

    std::uint64_t count() const { return count_; }
    double sum() const { return sum_; }
    double squares() const { return squares_; }

    /// The mean, the deviation and the maximum are 0 while there is no observation.
    double mean() const { return count_ == 0 ? 0 : sum_ / static_cast<double>(count_); }
    double deviation() const { return deviation_from(static_cast<double>(count_), sum_, squares_); }
    double most() const { return count_ == 0 ? 0 : most_; }

private:
    std::uint64_t count_ = 0;
    double sum_ = 0;
    double squares_ = 0;
    double most_ = -forever;
};

/// A quantity that holds its value between changes, such as a queue's length. It starts at 0.
class TimeAverage {
public:
    explicit TimeAverage(const Simulation& sim) : sim_(&sim), start_(sim.now()), changed_(start_) {}

    void set(double value) {
        area_ = area();
        changed_ = sim_->now();
        value_ = value;
        most_ = std::max(most_, value);
    }
    void add(double change) { set(value_ + change); }

    double value() const { return value_; }
    double most() const { return most_; }
    /// The value's integral over time, up to now.
    double area() const { return area_ + value_ * (sim_->now() - changed_); }
    /// The time-weighted mean.
    double mean() const { return sim_->now() > start_ ? area() / (sim_->now() - start_) : value_; }

private:
    const Simulation* sim_;
    Time start_;
    Time changed_;
    double value_ = 0;
    double area_ = 0;
    double most_ = 0;
};

} // namespace strata
