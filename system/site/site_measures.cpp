// A site's statistics, its bottleneck and its verdict on overload.
#include <strata/system/site/site.hpp>

#include <fmt/core.h>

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
    double busy = 0;
    for (const DataStore& store : stores_) {
        busy += store.disk->busy_time();
    }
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
        {"load", "share", "that the requests ask of the bottleneck; from 1 up it is overloaded"},
        [this] { return load(); });
    measures.count({"router.new_sessions", "sessions", "for which it picked a web server"},
                   Measures::of(new_sessions_));
    for (const Tier* tier : {&router_, &web_, &app_, &data_}) {
        tier->register_measures(measures);
    }
    register_stores("", 0, stores_.size());
    for (std::size_t i = 0; i < stores_.size(); ++i) {
        register_stores(std::to_string(i + 1), i, 1);
    }
    measures.value({"clock", "s", "at the end of the run"}, measures.time());
    measures.count({"events", "events", "that were run"},
                   [this] { return static_cast<double>(sim.events_run()); });
}

void Site::register_stores(const std::string& number, std::size_t first, std::size_t count) {
    const auto sum = [&](auto part) { return total_over(stores_, first, count, part); };
    const std::string disk = "disk" + number;
    const Measures::Total done =
        sum([](const DataStore& store) { return store.disk_response_times.count(); });
    measures.share({"data" + number + ".hit_rate", "share", "of reads, found in the buffer cache"},
                   sum(std::mem_fn(&DataStore::hits)), sum(std::mem_fn(&DataStore::reads)));
    measures.share({disk + ".utilization", "share", "of the drives' time"},
                   sum([](const DataStore& store) { return store.disk->busy_time(); }),
                   measures.time(static_cast<double>(count)));
    measures.mean({disk + ".throughput", "requests/s", "that it finished"}, done, measures.time());
    measures.mean({disk + ".response.mean", "s", "of those, with queueing"},
                  sum([](const DataStore& store) { return store.disk_response_times.sum(); }),
                  done);
    measures.count({disk + ".arrivals", "requests", "in the whole run"},
                   sum(std::mem_fn(&DataStore::disk_arrivals)));
    measures.count({disk + ".completions", "requests", "of those, finished"}, done);
    measures.count({disk + ".unfinished", "requests", "of those, still there at the end"},
                   sum([](const DataStore& store) { return store.disk->present(); }));
}

} // namespace strata::site
