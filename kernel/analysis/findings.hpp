/// What an experiment found.
#pragma once

#include <strata/kernel/snapshots.hpp>

#include <array>
#include <optional>

namespace strata {

struct Estimate : Statistic {
    std::optional<std::array<double, 2>> interval;

    /// The distance from the value to the farther end of the interval; 0 without an interval.
    double half_width() const {
        return interval ? std::max(number() - (*interval)[0], (*interval)[1] - number()) : 0;
    }
};

/// The share of the observations that lay above the bin before, and up to `end`.
struct Bin {
    double end = 0;
    double share = 0;
};

struct Findings {
    struct Shape {
        std::string name;
        std::vector<Bin> bins;
    };

    /// Returns null if no estimate has that name.
    const Estimate* find(std::string_view name) const;
    /// Throws `Error` if no estimate has that name.
    const Estimate& operator[](std::string_view name) const;

    std::vector<Estimate> estimates;
    /// The histogram behind the first quantiles that were registered.
    Shape histogram;
    /// For a steady-state run: `time`, and the first lead's mean since the time before.
    std::vector<Snapshots::Series> series;
    std::vector<std::string> warnings;
    /// The model's own words on an overload, if any; then no steady state is claimed.
    std::string overload;
    std::uint64_t replications = 0;
    std::size_t batches = 0; ///< the batch means behind the lead's interval, if it is from one run
    double customers = 0;    ///< these three are means over the replications
    double warm_up_customers = 0;
    double warm_up_time = 0;
    bool partial = false; ///< the experiment was interrupted
};

} // namespace strata
