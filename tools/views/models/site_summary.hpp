/// The screen that a web site's run ends with.
#pragma once

#include <strata/experiments/results/result.hpp>
#include <strata/system/site/simulator.hpp>

namespace strata {

struct SiteReport {
    std::vector<site::Work::Measured> works;
    double level = 0; ///< of the load in this run
    std::optional<site::Capacity> capacity;
    Findings findings;
};

/// Also adds the bottleneck to `result`, and a warning if that is overloaded.
std::string site_summary(const site::SiteSimulator& study, const SiteReport& report,
                         Result& result);

} // namespace strata
