#include <strata/system/site/busiest_period.hpp>
#include <strata/system/site/logged_traffic.hpp>

#include <algorithm>

namespace strata::site {
namespace {

/// The seconds for which a request of `type` would fill the whole of a resource.
double demand_on(const std::string& resource, const RequestType& type, const SiteConfig& site,
                 const Findings& run) {
    double compute = 0;
    double queries = 0;
    for (const RequestType::Burst& burst : type.bursts) {
        compute += burst.compute.time.mean;
        queries += burst.queries.mean;
    }
    if (resource == "app.utilization" && std::isfinite(compute)) {
        return compute / site.app.servers / site.app.cores;
    }
    // By the utilisation law, a visit's demand is the utilisation over the rate of visits.
    const std::string part = resource.substr(0, resource.find('.'));
    const std::string tier = part == "disk" ? "data" : part;
    const double visits = tier == "data" ? queries : tier == "app" && type.bursts.empty() ? 0 : 1;
    const double rate = run[tier + ".throughput"].number();
    return rate > 0 ? visits * run[resource].number() / rate : 0;
}

/// The change in a resource's load at each second at which it changes.
using LoadSteps = std::map<std::int64_t, double>;

LoadSteps load_steps(const std::string& resource, const SiteConfig& site, const Findings& run) {
    std::vector<double> demands;
    double unmatched = 0;
    for (const RequestType& type : site.types) {
        unmatched += type.share * demands.emplace_back(demand_on(resource, type, site, run));
    }
    demands.push_back(unmatched);
    LoadSteps steps;
    for (std::size_t group = 0; group < demands.size(); ++group) {
        for (const Period& period : site.load.traffic->groups[group].periods) {
            const double load =
                demands[group] * period.rate() * site.load.level * site.load.speedup;
            steps[period.start] += load;
            steps[period.end] -= load;
        }
    }
    return steps;
}

struct Stretch {
    double length() const { return static_cast<double>(end - start); }

    std::int64_t start = 0;
    std::int64_t end = 0;
    double work = 0;
};

/// The stretch with the most work above a steady load of `level`, by Kadane's algorithm.
Stretch most_above(const LoadSteps& steps, double level) {
    const auto excess = [&](const Stretch& each) { return each.work - level * each.length(); };
    Stretch best;
    Stretch current;
    double load = 0;
    for (const auto& [second, step] : steps) {
        current.work += load * static_cast<double>(second - current.end);
        current.end = second;
        load += step;
        best = excess(current) > excess(best) * (1 + 1e-9) ? current : best;
        current = excess(current) > 0 ? current : Stretch{second, second};
    }
    return best;
}

/// Dinkelbach's method: each round raises the level to the ratio of the best stretch so far.
Stretch busiest_stretch(const LoadSteps& steps, double slack) {
    Stretch best{0, steps.rbegin()->first};
    for (double level = 0;;) {
        const Stretch found = most_above(steps, level);
        const double higher = found.work / (found.length() + slack);
        if (higher <= level * (1 + 1e-9)) {
            return best;
        }
        best = found;
        level = higher;
    }
}

} // namespace

BusiestPeriod busiest_period(const SiteConfig& site, const Findings& run, Time slack) {
    std::vector<ResourceUsage> uses = resources_of(site);
    std::map<std::string, BusiestPeriod> periods;
    for (ResourceUsage& use : uses) {
        const Stretch stretch =
            busiest_stretch(load_steps(use.name, site, run), slack * site.load.speedup);
        use.utilization = stretch.work / stretch.length();
        periods[use.name] = {stretch.start, stretch.end, use};
        // Threads are held for longer behind overloaded hardware, which is then the real cause.
        use.utilization = use.threads ? std::min(1.0, use.utilization) : use.utilization;
    }
    return periods.at(bottleneck_among(uses).name);
}

} // namespace strata::site
