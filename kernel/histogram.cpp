#include <strata/kernel/histogram.hpp>

#include <algorithm>

namespace strata {

std::uint64_t Histogram::quantile(double share) const {
    const double rank = std::max(1.0, share * static_cast<double>(count_));
    std::uint64_t seen = 0;
    for (std::size_t bucket = 0; count_ > 0 && bucket < buckets_.size(); ++bucket) {
        seen += buckets_[bucket];
        if (static_cast<double>(seen) >= rank) {
            const std::size_t shift = std::max<std::size_t>(bucket / buckets_per_octave, 1) - 1;
            return std::uint64_t{bucket - shift * buckets_per_octave} << shift;
        }
    }
    return 0;
}

} // namespace strata
