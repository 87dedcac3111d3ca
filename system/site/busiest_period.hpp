/// Finds the part of an access log that asks the most of a site.
#pragma once

#include <strata/kernel/analysis/findings.hpp>
#include <strata/system/site/site.hpp>

namespace strata::site {

struct BusiestPeriod {
    /// These are the log's own seconds, and `end` is the first that is left out.
    std::int64_t start = 0;
    std::int64_t end = 0;
    /// The resource that is asked the most. Its utilisation is its load, and so may exceed 1.
    ResourceUsage bottleneck;
};

/// A site can put off the work of a short peak, so the busiest period is the one with the highest
/// work / (length + `slack`): as the traffic grows, it is the first to leave a backlog of `slack`
/// seconds. `run` is any run of the site, and gives the work that a request takes.
BusiestPeriod busiest_period(const SiteConfig& site, const Findings& run, Time slack);

} // namespace strata::site
