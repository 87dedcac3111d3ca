#include <strata/memory/cache/cache_config.hpp>

#include <bit>

namespace strata {
namespace {

/// A cache of any other name starts from the settings of `l2`.
CacheConfig default_cache(const std::string& name) {
    if (name == "l1i") {
        return {name, {64, 8, 6}, 1, 1, 8, 2, 16};
    }
    if (name == "l1d" || name == "l1") {
        return {name, {64, 8, 6}, 4, 1, 16, 4, 32};
    }
    if (name == "llc" || name == "l3") {
        return {name, {4096, 16, 6}, 26, 2, 64, 1, 64};
    }
    return {name, {1024, 8, 6}, 9, 1, 32, 1, 32};
}

void read_timed_keys(Parameters& parameters, CacheConfig& cache) {
    const std::string& name = cache.name;
    read_miss_handling(parameters, cache);
    cache.queue = parameters.count(name + ".queue", cache.queue, {1, 4096},
                                   "entries in the input queue; senders stall when it is full");
    cache.reads_share_lookups =
        parameters.flag(name + ".reads_share_lookups", false,
                        "whether a read hit is answered with an earlier one to the same line");
    cache.perfect = parameters.flag(name + ".perfect", false, "whether every access is a hit");
}

void read_write_rules(Parameters& parameters, CacheConfig& cache) {
    const std::string& name = cache.name;
    const std::uint64_t sub_block =
        parameters.size(name + ".sub_block", 0, {0, any_line.most},
                        "bytes that are fetched together; 0 for the whole line");
    const std::uint64_t line = cache.geometry.line_bytes();
    if (sub_block != 0 && (!std::has_single_bit(sub_block) || sub_block > line ||
                           line / sub_block > CacheConfig::most_sub_blocks)) {
        parameters.refuse(name + ".sub_block",
                          "must be a power of two, from a 32nd of the line to all of it",
                          {name + ".line"});
    }
    cache.sub_blocks = static_cast<std::uint32_t>(sub_block == 0 ? 1 : line / sub_block);
    cache.write_through =
        parameters.choice(name + ".write", "back", {"back", "through"},
                          "write policy: write-back or write-through") == "through";
    const std::string allocate = parameters.choice(
        name + ".write_allocate", "true", {"true", "false", "whole"},
        "whether a write miss allocates a line; whole: only if it needs no fetch");
    cache.allocation = allocate == "true"    ? Allocation::always
                       : allocate == "false" ? Allocation::refused
                                             : Allocation::if_whole;
}

void refuse_untimed(const Parameters& parameters, const CacheConfig& cache) {
    for (const auto& [key, untimed] :
         {std::pair{".sub_block", cache.has_sub_blocks()},
          {".write", cache.write_through},
          {".write_allocate", cache.allocation != Allocation::always},
          {".replacement", parameters.chose(cache.name + ".replacement", "optimal")}}) {
        if (untimed) {
            parameters.refuse(cache.name + key, "has no timed model; count it with `strata cache`");
        }
    }
}

} // namespace

void read_miss_handling(Parameters& parameters, CacheConfig& cache) {
    const std::string& name = cache.name;
    cache.fill_latency =
        parameters.count(name + ".fill_latency", cache.fill_latency, any_latency,
                         "cycles from the arrival of a miss's data until the line is filled");
    cache.miss_status =
        parameters.count(name + ".miss_status", cache.miss_status, {1, 4096},
                         "MSHRs (miss-status holding registers): misses that can be outstanding");
    cache.ports = parameters.count(name + ".ports", cache.ports, {1, 64}, "tag look-ups per cycle");
}

CacheConfig read_cache(Parameters& parameters, const std::string& name,
                       const CachePolicies& policies, Timing timing) {
    const std::size_t first_key = parameters.resolved().size();
    CacheConfig cache = default_cache(name);
    cache.geometry = read_cache_geometry(parameters, name, cache.geometry);
    cache.latency = parameters.count(name + ".latency", cache.latency, any_latency,
                                     "cycles to answer a hit, or to pass a miss down");
    parameters.inherit(name + ".replacement", "memory.replacement");
    cache.replacement = choose_policy(policies.replacement, parameters, name, "replacement", "lru",
                                      "replacement policy");
    cache.prefetcher =
        choose_policy(policies.prefetchers, parameters, name, "prefetcher", "none", "prefetcher");
    const std::string inclusion =
        parameters.choice(name + ".inclusion", "neither", {"neither", "inclusive", "exclusive"},
                          "inclusion policy: whether the cache holds every line of the caches "
                          "above, none, or neither rule applies");
    cache.inclusion = inclusion == "neither"     ? Inclusion::neither
                      : inclusion == "inclusive" ? Inclusion::inclusive
                                                 : Inclusion::exclusive;
    cache.victim_entries =
        parameters.count(name + ".victim_entries", 0, {0, 4096},
                         "lines in a fully associative victim cache behind this cache");
    cache.write_hits_refresh = parameters.flag(name + ".write_hits_refresh", true,
                                               "whether a write hit updates the replacement state");
    read_write_rules(parameters, cache);
    if (timing == Timing::cycles) {
        read_timed_keys(parameters, cache);
        refuse_untimed(parameters, cache);
    }
    for (const Parameter& key : std::span(parameters.resolved()).subspan(first_key)) {
        if (cache.geometry.sets == 0 && key.key.starts_with(name + ".") &&
            key.key != name + ".size") {
            parameters.note_unused(key.key, name + ".size = 0 leaves that cache out");
        } else if (cache.perfect && key.key.starts_with(name + ".prefetch")) {
            parameters.note_unused(key.key, "a perfect cache has nothing to prefetch");
        }
    }
    return cache;
}

} // namespace strata
