/// The statistics of a random model, declared so that each can be given an interval.
#pragma once

#include <strata/kernel/analysis/quantiles.hpp>
#include <strata/kernel/analysis/tally.hpp>
#include <strata/kernel/statistics.hpp>

namespace strata {

/// A mean is a `Ratio` of two totals that only grow. Unlike `Statistics`, this registry never
/// resets them: the mean over any stretch of a run follows from the totals at its two ends, and
/// that is how a warm-up is removed afterwards and how batches are made. What is registered must
/// stay in place.
class Measures {
public:
    using Total = std::function<double()>;

    enum class Kind {
        mean,      ///< a ratio of two totals
        share,     ///< a ratio of two totals that is at most 1
        deviation, ///< from a count, a sum and a sum of squares
        count,     ///< a whole number, read at the run's end, warm-up included
        value,     ///< a real number, read at the run's end, warm-up included
        maximum,   ///< over the whole run, and over all replications
        quantile,
    };

    struct Measure : Label {
        Kind kind;
        std::size_t source; ///< the index of its first total, or of its histogram
        double share = 0;   ///< for a quantile: the share of the values up to it
    };

    explicit Measures(const Simulation& sim) : sim_(sim) {}

    /// These make the totals that `mean`, `share` and the others take.
    static Total of(const Counter& counter) {
        return [&counter] { return static_cast<double>(counter); };
    }
    static Total of(const double& sum) {
        return [&sum] { return sum; };
    }
    Total time(double times = 1) const {
        return [&sim = sim_, times] { return times * sim.now(); };
    }

    void mean(Label label, Total sum, Total count) {
        add(std::move(label), Kind::mean, {std::move(sum), std::move(count)});
    }
    void mean(Label label, const Tally& tally);
    void mean(Label label, const TimeAverage& level);
    void share(Label label, Total part, Total whole) {
        add(std::move(label), Kind::share, {std::move(part), std::move(whole)});
    }
    /// The share of `capacity` that `level` fills, averaged over time.
    void share(Label label, const TimeAverage& level, double capacity);
    /// The growth of `counter` per unit of time.
    void rate(Label label, const Counter& counter) { mean(std::move(label), of(counter), time()); }
    void deviation(Label label, const Tally& tally);
    void count(Label label, Total total) { add(std::move(label), Kind::count, {std::move(total)}); }
    void value(Label label, Total total) { add(std::move(label), Kind::value, {std::move(total)}); }
    void maximum(Label label, Total most) {
        add(std::move(label), Kind::maximum, {std::move(most)});
    }
    /// Reports `NAME.p50`, `.p90`, `.p95` and `.p99`.
    void quantiles(const Label& label, const Quantiles& histogram);

    /// Reports `NAME.mean`, `.sd` and `.max`.
    void summary(const Label& label, const Tally& tally);

    const std::vector<Measure>& all() const { return measures_; }
    const std::vector<const Quantiles*>& histograms() const { return histograms_; }
    /// Every total as it stands.
    std::vector<double> read() const;

    /// Every measure over the run so far, warm-up included, in the form that `Statistics::read`
    /// gives. Means and shares are ratios of their totals, so they merge like any other statistic.
    std::vector<Statistic> statistics() const;

private:
    void add(Label label, Kind kind, std::initializer_list<Total> totals);
    StatisticValue value_of(const Measure& measure) const;

    const Simulation& sim_;
    std::vector<Measure> measures_;
    std::vector<Total> totals_;
    std::vector<const Quantiles*> histograms_;
};

} // namespace strata
