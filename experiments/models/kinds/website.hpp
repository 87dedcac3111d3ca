/// What the summary of a web site's run needs.
#pragma once

#include <strata/experiments/models/prepared_model.hpp>
#include <strata/experiments/models/site_work.hpp>
#include <strata/system/site/simulator.hpp>
#include <strata/system/site/site.hpp>

namespace strata::models {

struct SiteDetails {
    std::vector<site::Work> works;
    site::SiteSimulator simulator;

    // These come from the run.
    std::vector<site::Work::Measured> measured_works;
    double level = 0; ///< of the load
    std::optional<site::Capacity> capacity;
    Findings findings;
    site::ResourceUsage bottleneck;
    double peak_load = 0;    ///< the bottleneck's, where 1 fills it; of a daily load, at the peak
    bool overloaded = false; ///< by that measure, though no queue grew without bound
};

} // namespace strata::models
