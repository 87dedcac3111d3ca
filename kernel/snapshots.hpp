/// A bounded record of how chosen counters grew over a run of any length.
#pragma once

#include <strata/kernel/statistics.hpp>

#include <cstdint>
#include <string>
#include <vector>

namespace strata {

/// Snapshots lie evenly along a measure of progress that the caller chooses, such as instructions.
/// When `capacity` is reached, neighbours merge in pairs and the spacing doubles.
class Snapshots {
public:
    struct Series {
        std::string name;
        std::vector<double> totals; ///< the counter's value at each snapshot
    };

    /// `capacity` is even.
    Snapshots(const std::vector<std::string>& names, std::uint64_t spacing, std::size_t capacity);

    /// The progress at which `take` is to be called next.
    std::uint64_t next_due() const { return (taken_ + 1) * spacing_; }

    void take(const Statistics& statistics);
    /// `totals` has a value for each series.
    void take(const std::vector<double>& totals);

    std::size_t size() const { return taken_; }

    const std::vector<Series>& series() const { return series_; }

private:
    std::vector<Series> series_;
    std::uint64_t spacing_;
    std::size_t capacity_;
    std::size_t taken_ = 0;
};

} // namespace strata
