/// The distribution of a whole-number quantity, in fixed memory.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace strata {

/// Values below 128 are kept exactly; larger ones to one part in 64. The mean is always exact.
class Histogram {
public:
    void add(std::uint64_t value) {
        ++buckets_[bucket_of(value)];
        ++count_;
        sum_ += static_cast<double>(value);
    }

    std::uint64_t count() const { return count_; }
    double sum() const { return sum_; }

    /// The mean is 0 when there are no samples.
    double mean() const { return count_ == 0 ? 0 : sum_ / static_cast<double>(count_); }

    /// The smallest value that `share` of the samples do not exceed, rounded down to its bucket.
    std::uint64_t quantile(double share) const;

private:
    static constexpr unsigned precision_bits = 6;
    static constexpr std::size_t buckets_per_octave = std::size_t{1} << precision_bits;

    static std::size_t bucket_of(std::uint64_t value) {
        const auto shift =
            static_cast<unsigned>(std::bit_width(value | buckets_per_octave)) - precision_bits - 1;
        return shift * buckets_per_octave + (value >> shift);
    }

    std::array<std::uint64_t, (64 - precision_bits + 1) * buckets_per_octave> buckets_{};
    std::uint64_t count_ = 0;
    double sum_ = 0;
};

} // namespace strata
