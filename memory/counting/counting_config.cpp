#include <strata/memory/counting/counting_config.hpp>

#include <algorithm>
#include <bit>

namespace strata {
namespace {

CountingRules read_rules(Parameters& parameters) {
    CountingRules rules;
    const auto read = [&](const std::string& key, bool& value, const char* meaning) {
        value = parameters.flag("counting." + key, value, meaning);
    };
    read("fetches", rules.fetches, "whether instruction fetches are counted");
    read("sizes", rules.sizes, "whether a reference has its size, and so may straddle lines");
    read("modify_is_read", rules.modify_is_read, "whether a modify is one read, with no write");
    read("whole_references", rules.whole_references,
         "whether a reference is one access at each level, and nothing is written back");
    read("write_back_first", rules.write_back_first,
         "whether a victim is written back before the fetch that displaces it");
    read("whole_writes_fetch", rules.whole_writes_fetch,
         "whether a write miss fetches a line even if it overwrites all of it");
    read("invalidated_to_memory", rules.invalidated_to_memory,
         "whether a back-invalidated dirty line is written straight to memory");
    read("final_flush", rules.final_flush, "whether dirty lines are written back at the end");
    return rules;
}

CacheLayout read_frames(Parameters& parameters, const CachePolicies& policies,
                        std::uint32_t frames) {
    const std::uint64_t page = parameters.size("paging.page", 4096, {1, 1U << 30, false, true},
                                               "bytes in a page (--page)");
    CacheConfig memory{"paging", {1, frames, static_cast<unsigned>(std::countr_zero(page))}};
    parameters.choice("memory.replacement", "lru", names_of(policies.replacement),
                      "if given, sets paging.replacement");
    parameters.inherit("paging.replacement", "memory.replacement");
    memory.replacement = choose_policy(policies.replacement, parameters, "paging", "replacement",
                                       "lru", "replacement policy");
    return {{memory}, {0}, {0}};
}

/// Belady's optimal policy must know its future accesses, so they must not depend on what the cache
/// holds.
void check_optimum(const Parameters& parameters, const CountingConfig& config,
                   const std::vector<std::size_t>& path) {
    for (auto level = path.begin(); level != path.end(); ++level) {
        const CacheConfig& cache = config.caches[*level];
        const bool feeds_back =
            level != path.begin() && std::any_of(level, path.end(), [&](std::size_t index) {
                return config.caches[index].inclusion != Inclusion::neither;
            });
        if (parameters.chose(cache.name + ".replacement", "optimal") &&
            (cache.prefetcher || feeds_back)) {
            parameters.refuse(
                cache.name + ".replacement",
                "cannot foresee accesses that depend on its own choices; use it with no "
                "prefetcher, and below the first level with no inclusion from there down");
        }
    }
}

/// With whole references a level has only its tags.
void check_whole_references(const Parameters& parameters, const CountingConfig& config) {
    for (const CacheConfig& cache : config.caches) {
        if (cache.prefetcher || cache.has_sub_blocks() || cache.write_through ||
            cache.allocation != Allocation::always || cache.inclusion != Inclusion::neither) {
            parameters.refuse("counting.whole_references",
                              "leaves no room for prefetchers, sub-blocks, write rules, inclusion "
                              "or victim caches; set it to false");
        }
    }
}

} // namespace

CountingConfig CountingConfig::read(Parameters& parameters, const CachePolicies& policies) {
    const std::uint32_t frames = parameters.count(
        "paging.frames", 0, {0, Geometry::most_lines},
        "if not 0, a memory of this many pages stands in for the caches (--frames)");
    CountingConfig config{frames > 0
                              ? read_frames(parameters, policies, frames)
                              : CacheLayout::read(parameters, policies, Timing::counts_only)};
    config.paging = frames > 0;
    config.memory_latency = read_memory_latency(parameters);
    config.rules = read_rules(parameters);
    const bool classify = parameters.flag(
        "counting.classify", false,
        "whether misses are split into compulsory, capacity and conflict (--classify)");
    for (CacheConfig& cache : config.caches) {
        cache.classify = classify;
    }
    check_optimum(parameters, config, config.instruction_path);
    check_optimum(parameters, config, config.data_path);
    if (config.rules.whole_references) {
        check_whole_references(parameters, config);
    }
    return config;
}

} // namespace strata
