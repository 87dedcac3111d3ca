/// The distribution of a real quantity that is never negative, in bounded memory.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>
#include <vector>

namespace strata {

/// A histogram with 128 buckets to each doubling, so that a quantile is off by under 0.8%, and by
/// far less where the distribution is smooth. It covers only the range that was seen.
class Quantiles {
public:
    /// The counts alone, which can be added and subtracted to cover any stretch of a run.
    struct Counts {
        std::int64_t zeros = 0;
        std::int64_t first_key = 0;
        std::vector<std::int64_t> buckets;

        void add(const Counts& other, std::int64_t times = 1);
        std::int64_t total() const;
        /// The number of observations in the bucket of `value` and in lower buckets.
        std::int64_t up_to(double value) const;
    };

    void add(double value) {
        if (!(value > smallest)) {
            ++zeros_;
            return;
        }
        const std::int64_t key = key_of(value);
        if (static_cast<std::size_t>(key - first_key_) >= buckets_.size()) [[unlikely]] {
            cover(key);
        }
        Bucket& bucket = buckets_[key - first_key_];
        ++bucket.count;
        bucket.least = std::min(bucket.least, value);
        bucket.most = std::max(bucket.most, value);
    }

    Counts counts() const;

    /// The smallest value that `share` of the observations do not exceed; 0 if there are none.
    double quantile(double share) const { return quantile(share, counts()); }
    /// The same quantile, of only those observations that `counts` holds.
    double quantile(double share, const Counts& counts) const;

    /// The share of the observations in `counts` that do not exceed `value`. `counts` must not be
    /// empty.
    double share_up_to(double value, const Counts& counts) const;

    /// Widens each bucket's least and greatest value to include those of `other`. The counts do not
    /// change.
    void learn_ranges(const Quantiles& other);

    /// A value up to this one counts as 0.
    static constexpr double smallest = 1e-120;

private:
    static constexpr unsigned precision_bits = 7;

    struct Bucket {
        std::int64_t count = 0;
        double least = std::numeric_limits<double>::infinity();
        double most = 0;
    };

    static std::int64_t key_of(double value) {
        return std::bit_cast<std::int64_t>(value) >> (52 - precision_bits);
    }
    void cover(std::int64_t key);

    std::int64_t zeros_ = 0;
    std::int64_t first_key_ = 0;
    std::vector<Bucket> buckets_;
};

} // namespace strata
