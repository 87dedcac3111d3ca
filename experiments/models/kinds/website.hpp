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
    std::string interrupted_while; ///< what was being done, if the last run was never begun
    std::vector<site::Work::Measured> measured_works;
    double level = 0; ///< of the load
    std::optional<site::Capacity> capacity;
    Findings findings;
    site::ResourceUsage bottleneck;
    std::optional<site::BusiestPeriod> busiest_period; ///< only a log has one
    /// The bottleneck's load, where 1 fills it. Of a daily load or a log, it is that at the peak.
    double peak_load = 0;
    bool overloaded = false; ///< by that measure, though no queue grew without bound

    /// The words that say when `peak_load` is reached; empty for a steady load.
    std::string_view when() const {
        return busiest_period ? " in the log's busiest period"
               : simulator.config.load.kind == site::LoadConfig::Kind::daily ? " at its peak"
                                                                             : "";
    }
};

} // namespace strata::models
