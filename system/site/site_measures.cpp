// A site's statistics, its bottleneck and its verdict on overload.
#include <strata/system/site/site.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata::site {

std::vector<ResourceUsage> resources_of(const SiteConfig& config) {
    std::vector<ResourceUsage> uses{{"router.utilization", "the router"},
                                    {"web.utilization", "the web servers' cores"},
                                    {"app.utilization", "the application servers' cores"},
                                    {"data.utilization", "the data servers' cores"},
                                    {"disk.utilization", "the data servers' disks"}};
    for (const auto& [tier, words] :
         {std::pair{&config.data, "data"}, {&config.app, "application"}, {&config.web, "web"}}) {
        if (tier->threads != unlimited) {
            uses.push_back({tier->name + ".thread_utilization",
                            fmt::format("the {} servers' threads", words), 0, true});
        }
    }
    return uses;
}

ResourceUsage bottleneck_among(const std::vector<ResourceUsage>& uses) {
    constexpr double margin = 0.1;
    ResourceUsage worst = uses[0];
    // A tier's threads are listed before those of the tiers above it, and so win a near tie.
    for (const ResourceUsage& use : uses) {
        worst = use.utilization > worst.utilization + (use.threads ? margin : 0) ? use : worst;
    }
    return worst;
}

std::vector<ResourceUsage> Site::uses() const {
    std::map<std::string, double> shares;
    for (const Tier* tier : {&router_, &web_, &app_, &data_}) {
        shares[tier->config.name + ".utilization"] = tier->core_utilization();
        shares[tier->config.name + ".thread_utilization"] = tier->thread_utilization();
    }
    const double busy = store_totals_.sum(DataStore::busy_time);
    shares["disk.utilization"] = sim.now() > 0 ? busy / sim.now() / config_.data.servers : 0;
    std::vector<ResourceUsage> all = resources_of(config_);
    for (ResourceUsage& use : all) {
        use.utilization = shares.at(use.name);
    }
    return all;
}

/// What the bottleneck's utilisation would be if every request were served exactly once.
double Site::load() const {
    return bottleneck_among(uses()).utilization *
           ratio(clients_.arrivals(), std::max<Counter>(served_tries_, 1));
}

std::string Site::overload() const {
    const TierConfig& web = config_.web;
    const bool bounded = web.threads != unlimited && web.backlog != unlimited;
    const double room = config_.load.kind == LoadConfig::Kind::closed ? forever
                        : bounded ? 1.0 * web.servers * (web.threads + web.backlog)
                                  : 0;
    const auto tries = static_cast<double>(router_.present() + web_.present());
    if (ending.empty() && (load() < 1 || tries < room + 100)) {
        return {};
    }
    return fmt::format("the site is overloaded, with a load of {:.2f} on {}; its queues grow "
                       "without bound, and there is no steady state",
                       load(), bottleneck_among(uses()).words);
}

void Site::register_measures() {
    measures.value(
        {"load", "share",
         "the bottleneck's utilisation if every request were served exactly once; from 1 "
         "up it is overloaded"},
        [this] { return load(); });
    measures.count(
        {"router.new_sessions", "sessions", "sessions for which the router picked a web server"},
        Measures::of(new_sessions_));
    router_.register_measures(measures);
    for (const Tier* tier : {&web_, &app_, &data_}) {
        tier->register_measures(measures);
        for (std::size_t i = 0; tier->config.measures_each_server && i < tier->config.servers;
             ++i) {
            tier->register_measures(measures, i);
        }
    }
    register_store(std::nullopt, measures);
    for (std::size_t i = 0; config_.data.measures_each_server && i < stores_.size(); ++i) {
        register_store(i, measures);
    }
    measures.value({"clock", "s", "simulated time at the end of the run"}, measures.time());
    measures.count({"events", "events", "events that were simulated"},
                   [this] { return static_cast<double>(sim.events_run()); });
}

std::vector<Statistic> Site::statistics_of_large_tiers() const {
    std::vector<Statistic> all;
    for (const Tier* tier : {&web_, &app_, &data_}) {
        for (std::size_t i = 0; !tier->config.measures_each_server && i < tier->config.servers;
             ++i) {
            Measures own(sim);
            tier->register_measures(own, i);
            if (tier == &data_) {
                register_store(i, own);
            }
            std::ranges::move(own.statistics(), std::back_inserter(all));
        }
    }
    return all;
}

double Site::DataStore::total(std::size_t part) const {
    switch (part) {
    case read:
        return static_cast<double>(reads);
    case hit:
        return static_cast<double>(hits);
    case arrived:
        return static_cast<double>(disk_arrivals);
    case finished:
        return static_cast<double>(disk_response_times.count());
    case unfinished:
        return static_cast<double>(disk->present());
    case busy_time:
        return disk->busy_time();
    default:
        return disk_response_times.sum();
    }
}

/// With no `number`, the measures are those of all the data servers together.
void Site::register_store(std::optional<std::size_t> number, Measures& registry) const {
    const auto total = [&](std::size_t part) {
        return store_totals_.of(number ? &stores_[*number] : nullptr, part);
    };
    const std::string suffix = number ? std::to_string(*number + 1) : "";
    const std::string disk = "disk" + suffix;
    registry.share(
        {"data" + suffix + ".hit_rate", "share", "share of reads that hit in the buffer cache"},
        total(DataStore::hit), total(DataStore::read));
    registry.share({disk + ".utilization", "share", "share of the time that the drives are busy"},
                   total(DataStore::busy_time), registry.time(number ? 1 : config_.data.servers));
    registry.mean({disk + ".throughput", "requests/s", "disk requests finished per second"},
                  total(DataStore::finished), registry.time());
    registry.mean({disk + ".response.mean", "s", "mean response time of the disk, with queueing"},
                  total(DataStore::response_time), total(DataStore::finished));
    registry.count({disk + ".arrivals", "requests", "requests that reached the disk"},
                   total(DataStore::arrived));
    registry.count({disk + ".completions", "requests", "requests that the disk finished"},
                   total(DataStore::finished));
    registry.count({disk + ".unfinished", "requests", "requests still at the disk at the end"},
                   total(DataStore::unfinished));
}

} // namespace strata::site
