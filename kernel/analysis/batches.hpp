/// Intervals and warm-ups from the consecutive slices of one run.
#pragma once

#include <optional>
#include <span>
#include <vector>

namespace strata {

/// What one part of a run adds to the numerator (`sum`) and the denominator of a mean.
struct Slice {
    double sum = 0;
    double count = 0;
};

Slice total_of(std::span<const Slice> slices);

/// A mean's standard error, and the number of independent values that it rests on.
struct Spread {
    double error = 0;
    std::size_t values = 0;

    double half_width(double confidence) const;
};

/// The standard error from independent slices, joined into at most `batches` batches. There must be
/// at least two.
Spread spread_of(std::span<const Slice> slices, std::size_t batches);

/// The lag-1 autocorrelation of the slices, joined into at most `batches` batches.
double batch_correlation(std::span<const Slice> slices, std::size_t batches);

struct BatchMeans {
    Spread spread;
    /// The lag-1 autocorrelation of batches a quarter as long.
    double correlation = 0;
    bool sound = false; ///< whether the batches can pass for independent
};

/// The method of batch means, with 20 batches, or 10 if 20 are too correlated. Returns nothing if
/// there are too few slices.
std::optional<BatchMeans> batch_means(std::span<const Slice> slices);

/// How many slices to drop as warm-up by MSER (the marginal standard error rule), which minimises
/// the standard error of the rest. At most half of the slices are dropped.
std::size_t warm_up_length(std::span<const Slice> slices);

/// Whether a warm-up of `dropped` slices ran so near the middle that it may not have ended.
bool is_still_drifting(std::size_t dropped, std::size_t slices);

/// How many of `slices` make up this share of them, rounded up, but at most half of them.
std::size_t slices_in_share(double share, std::size_t slices);

/// The sample autocorrelation; 0 for values that do not vary.
double autocorrelation(std::span<const double> values, std::size_t lag);

} // namespace strata
