/// One run of a model, with the bounded record from which any stretch of it can be measured.
#pragma once

#include <strata/kernel/analysis/batches.hpp>
#include <strata/kernel/analysis/model.hpp>

namespace strata {

class Replication {
public:
    /// This is called now and then, with the number of customers finished since the last call.
    using ProgressCallback = std::function<void(std::uint64_t customers, double share_done)>;

    Replication(const Plan& plan, std::unique_ptr<Model> model, const Control& control,
                ProgressCallback on_progress);

    /// Runs on to `times` the planned length. Returns false if the model ended first, or was
    /// interrupted.
    bool run_to(double times);

    /// Decides which part of the run is measured: all of it, or for a steady state what follows the
    /// warm-up.
    void truncate_warm_up(bool steady, std::size_t lead);
    /// Takes this share of the run for the warm-up instead.
    void truncate_share(double share) { dropped_ = slices_in_share(share, slice_count()); }

    const Model& model() const { return *model_; }
    Model& model() { return *model_; }

    /// A measure's value over the measured part of the run; nothing if it has no observations.
    /// `measure` must not be a quantile.
    std::optional<double> value(const Measures::Measure& measure) const;
    /// The slices of a mean or a share, over the measured part or, with `whole`, the whole run.
    std::vector<Slice> slices(std::size_t first_total, bool whole = false) const;
    /// The slices of a histogram. They are longer than the slices of a mean, and none overlaps the
    /// warm-up.
    std::vector<Quantiles::Counts> counts(std::size_t histogram) const;
    /// The sum of those slices.
    Quantiles::Counts all_counts(std::size_t histogram) const;

    /// The clock at the end of each slice of the whole run.
    std::vector<double> times() const;
    double warm_up_customers() const { return total(last_.size() - 2, dropped_); }
    double warm_up_time() const { return total(last_.size() - 1, dropped_); }
    /// Whether the warm-up ran so near the middle of the run that it may not have ended.
    bool still_drifting() const { return is_still_drifting(dropped_, slice_count()); }

private:
    using Histograms = std::vector<Quantiles::Counts>;

    bool advance(double progress, bool is_end);
    bool finish_instant();
    void begin();
    void take_snapshot();
    std::vector<double> read() const;
    Histograms read_histograms() const;
    std::size_t first_histogram() const;
    std::size_t slice_count() const { return 1 + snapshots_.size(); }
    double total(std::size_t index, std::size_t boundary) const;

    const Plan& plan_;
    const Control& control_;
    ProgressCallback on_progress_;
    std::unique_ptr<Model> model_;
    double unit_ = 1;   // the unit of progress, in customers or in time
    double origin_ = 0; // the progress at which a fixed warm-up ended
    double goal_ = 0;
    Time deadline_ = forever;
    Counter reported_ = 0;
    // A reading holds the model's totals, then its finished customers, then its clock.
    std::vector<double> first_;
    std::vector<std::vector<double>> snapshots_; // the readings between the first and the last
    std::uint64_t spacing_ = 0; // units of progress between snapshots; 0 if none are taken
    std::size_t capacity_ = 0;  // at so many snapshots, every other one is dropped
    std::vector<double> last_;
    std::size_t stride_ = 0;             // snapshots between copies of the histograms
    std::vector<Histograms> histograms_; // the first copy is from the start
    std::size_t dropped_ = 0;
};

} // namespace strata
