#include <strata/system/disk/unused_keys.hpp>
#include <strata/system/site/unused_site_keys.hpp>

#include <algorithm>

namespace strata::site {
namespace {

using Kind = LoadConfig::Kind;

std::vector<std::string> keys_under(const Parameters& parameters, std::string_view prefix) {
    std::vector<std::string> keys = parameters.keys();
    std::erase_if(keys, [&](const std::string& key) { return !key.starts_with(prefix); });
    return keys;
}

void note_keys_of_other_loads(const SiteConfig& site, Parameters& parameters) {
    constexpr std::array words{"Poisson", "daily", "closed", "a log"};
    const Kind kind = site.load.kind;
    const auto unless = [&](bool used, const std::vector<std::string>& keys) {
        if (!used) {
            note_unused_keys(parameters, keys, {"load.kind", "load.log", "load.users", "load.peak"},
                             std::string("the load is ") + words[static_cast<std::size_t>(kind)]);
        }
    };
    const bool open = kind == Kind::poisson || kind == Kind::daily;
    unless(open, {"load.rate", "load.sessions"});
    unless(kind == Kind::daily, {"load.day", "load.peak_hour"});
    unless(kind == Kind::closed, {"load.think"});
    unless(kind == Kind::log, {"load.speedup", "load.scale", "load.placement"});
    unless(kind != Kind::log, {"load.session_length", "data.objects", "data.skew"});
    // These three keys also choose the kind of load, in this order.
    const bool chooses = parameters.chose("load.kind", "auto");
    unless(kind == Kind::log || chooses, {"load.log"});
    unless(kind == Kind::closed || (chooses && open), {"load.users"});
    unless(kind == Kind::daily || (chooses && open), {"load.peak"});
    // A file may describe its request types for any load, so only the command line is marked.
    for (const RequestType& type : site.types) {
        const std::string key = "request." + type.name + ".match";
        unless(kind == Kind::log || !parameters.place_of(key).starts_with("--"), {key});
    }
}

void note_keys_of_retries(const SiteConfig& site, Parameters& parameters) {
    bool may_fail = site.load.timeout != forever;
    std::vector<std::string> causes{"load.timeout"};
    for (const TierConfig* tier : {&site.web, &site.app, &site.data}) {
        may_fail |= tier->threads != unlimited && tier->backlog != unlimited;
        causes.insert(causes.end(), {tier->name + ".threads", tier->name + ".backlog"});
    }
    if (!may_fail) {
        note_unused_keys(parameters, {"load.retries", "load.backoff"}, causes,
                         "no try can fail without a load.timeout or a limited backlog");
    } else if (site.load.retries == 0) {
        note_unused_keys(parameters, {"load.backoff"}, {"load.retries"}, "load.retries is 0");
    }
}

void note_keys_of_tier(const TierConfig& tier, Parameters& parameters) {
    const auto key = [&](const char* name) { return tier.name + "." + name; };
    if (!tier.discipline.slices) {
        note_unused_keys(parameters, {key("quantum")}, {key("policy")},
                         key("policy") + " is not RR");
    }
    if (tier.threads == unlimited) {
        note_unused_keys(parameters, {key("backlog")}, {key("threads")},
                         key("threads") + " is unlimited, so no request waits for a thread");
    }
    if (tier.servers == 1 && tier.name != "data") {
        note_unused_keys(parameters, {tier.name == "web" ? "router.balance" : "app.balance"},
                         {key("servers")}, key("servers") + " is 1");
    }
}

void note_keys_of_store(const DataConfig& store, Parameters& parameters) {
    if (store.cache_size > 0) {
        note_unused_keys(parameters, {"data.hit_rate"}, {"data.cache_size"},
                         "data.cache_size decides the hits");
        return;
    }
    note_unused_keys(parameters, {"data.objects", "data.skew"}, {"data.cache_size"},
                     "there is no data.cache_size");
    if (store.hit_rate == 1 && store.writes == 0) {
        std::vector<std::string> keys = keys_under(parameters, "data.disk.");
        keys.emplace_back("data.object_size");
        note_unused_keys(parameters, keys, {"data.cache_size", "data.hit_rate", "data.writes"},
                         "data.hit_rate is 1, so no query reaches the disk");
    }
}

void note_keys_of_unvisited_tiers(const SiteConfig& site, Parameters& parameters) {
    bool bursts = false;
    bool queries = false;
    for (const RequestType& type : site.types) {
        for (const RequestType::Burst& burst : type.bursts) {
            bursts = true;
            queries |= burst.queries.mean > 0;
        }
    }
    if (!bursts) {
        note_unused_keys(parameters, keys_under(parameters, "app."), {},
                         "no request type has a burst");
    }
    if (!queries) {
        note_unused_keys(parameters, keys_under(parameters, "data."),
                         keys_under(parameters, "request."), "no burst sends a query");
    }
}

} // namespace

/// A key keeps the first reason that it is given, so the broadest reasons come first.
void note_unused_site_keys(const SiteConfig& site, Parameters& parameters) {
    note_keys_of_unvisited_tiers(site, parameters);
    note_keys_of_other_loads(site, parameters);
    note_keys_of_retries(site, parameters);
    for (const TierConfig* tier : {&site.web, &site.app, &site.data}) {
        note_keys_of_tier(*tier, parameters);
    }
    note_keys_of_store(site.store, parameters);
}

} // namespace strata::site
