/// Divides a series of arrivals into periods in each of which the rate is steady.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

namespace strata::site {

/// The whole seconds from `start` up to, but not including, `end`.
struct Period {
    double length() const { return static_cast<double>(end - start); }
    double rate() const { return static_cast<double>(count) / length(); }

    std::int64_t start = 0;
    std::int64_t end = 0;
    std::size_t count = 0; ///< the arrivals in it
};

/// `seconds` holds the second of each arrival, in order, from 0 up to `end`. The periods cover
/// that time, and neighbours differ in rate by more than chance would make Poisson arrivals differ.
/// After an interrupt, the result is of no use.
std::vector<Period> steady_periods(std::span<const std::int64_t> seconds, std::int64_t end,
                                   const std::atomic<bool>* interrupt = nullptr);

} // namespace strata::site
