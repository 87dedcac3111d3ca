#include <strata/memory/cache/cache_layout.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata {
namespace {

constexpr std::size_t most_levels = 8;
const std::string instruction_key = "memory.instruction_caches";
const std::string data_key = "memory.data_caches";

void check_names(const Parameters& parameters, const std::string& key,
                 const std::vector<std::string>& names) {
    // These names are taken by sections of keys and statistics, and by parts of the CPI stack.
    constexpr std::string_view taken =
        " core units branch btb decoded_buffer memory dram vm itlb dtlb stlb walker run cpi trace"
        " extends version base branches instruction_supply dependences window store_queue"
        " translation counting paging curve reuse sample ";
    if (names.size() > most_levels) {
        parameters.refuse(key, fmt::format("has more than {} levels", most_levels));
    }
    for (const std::string& name : names) {
        if (taken.find(" " + name + " ") != std::string_view::npos || name.ends_with("_victim")) {
            parameters.refuse(key, fmt::format("uses \"{}\", which means something else; give the "
                                               "cache another name",
                                               name));
        }
        if (std::count(names.begin(), names.end(), name) > 1) {
            parameters.refuse(key, fmt::format("names {} twice", name));
        }
    }
}

CacheConfig victim_cache_of(const CacheConfig& cache) {
    CacheConfig victims{cache.name + "_victim",
                        {1, cache.victim_entries, cache.geometry.line_bits},
                        1,
                        0,
                        cache.miss_status,
                        cache.ports,
                        cache.queue};
    victims.inclusion = Inclusion::exclusive;
    return victims;
}

class LayoutReader {
public:
    LayoutReader(Parameters& parameters, const CachePolicies& policies, Timing timing)
        : parameters_(parameters), policies_(policies), timing_(timing) {}

    /// Returns the indices of the named caches, and reads the settings of any not seen before.
    std::vector<std::size_t> path_of(const std::vector<std::string>& names) {
        std::vector<std::size_t> path;
        for (const std::string& name : names) {
            const auto [known, added] = indices_.try_emplace(name);
            if (added) {
                known->second = add(read_cache(parameters_, name, policies_, timing_));
            }
            path.insert(path.end(), known->second.begin(), known->second.end());
        }
        return path;
    }

    void check(const std::vector<std::size_t>& path) const {
        if (!path.empty() && caches[path[0]].inclusion == Inclusion::exclusive) {
            parameters_.refuse(
                caches[path[0]].name + ".inclusion",
                "needs a cache above it to take victims from; set it on a lower level");
        }
        for (std::size_t level = 1; level < path.size(); ++level) {
            check_pair(caches[path[level - 1]], caches[path[level]]);
        }
    }

    std::vector<CacheConfig> caches;

private:
    /// Returns the indices of the levels added: none for a size of 0, one, or two with a victim
    /// cache.
    std::vector<std::size_t> add(const CacheConfig& cache) {
        if (cache.geometry.sets == 0) {
            return {};
        }
        std::vector indices{caches.size()};
        caches.push_back(cache);
        if (cache.victim_entries > 0) {
            indices.push_back(caches.size());
            caches.push_back(victim_cache_of(cache));
        }
        return indices;
    }

    static std::string section_of(const CacheConfig& cache) {
        return cache.name.substr(0, cache.name.ends_with("_victim") ? cache.name.rfind('_')
                                                                    : cache.name.size());
    }

    void check_pair(const CacheConfig& above, const CacheConfig& below) const {
        const std::string upper = section_of(above);
        const std::string lower = section_of(below);
        if (above.geometry.line_bits > below.geometry.line_bits) {
            parameters_.refuse(upper + ".line",
                               fmt::format("is longer than {}.line, below it; set that too, or all "
                                           "with memory.line",
                                           lower),
                               {lower + ".line"});
        }
        if (below.inclusion == Inclusion::exclusive &&
            (above.geometry.line_bits != below.geometry.line_bits || above.has_sub_blocks() ||
             below.has_sub_blocks())) {
            parameters_.refuse(
                lower + (upper == lower ? ".victim_entries" : ".inclusion"),
                fmt::format("trades whole lines with {}; give both one line size and no sub-blocks",
                            upper));
        }
    }

    Parameters& parameters_;
    const CachePolicies& policies_;
    Timing timing_;
    std::map<std::string, std::vector<std::size_t>> indices_;
};

} // namespace

CacheLayout CacheLayout::read(Parameters& parameters, const CachePolicies& policies,
                              Timing timing) {
    const auto instruction =
        parameters.names(instruction_key, {"l1i", "l2", "llc"},
                         "the caches that instruction fetches go through, nearest first");
    const auto data =
        parameters.names(data_key, {"l1d", "l2", "llc"},
                         "the caches that loads and stores go through, nearest first");
    check_names(parameters, instruction_key, instruction);
    check_names(parameters, data_key, data);
    const auto [own_instruction, own_data] =
        std::mismatch(instruction.rbegin(), instruction.rend(), data.rbegin(), data.rend());
    const auto clash =
        std::find_first_of(instruction.begin(), own_instruction.base(), data.begin(), data.end());
    if (clash != own_instruction.base()) {
        parameters.refuse(data_key,
                          fmt::format("shares {} with {}, so both must end alike from there on",
                                      *clash, instruction_key),
                          {instruction_key});
    }
    parameters.size("memory.line", 64, any_line, "if given, sets every cache's line size");
    parameters.choice("memory.replacement", "lru", names_of(policies.replacement),
                      "if given, sets every cache's replacement policy");
    // The unshared levels come first, so that results list the caches from the core outward.
    LayoutReader reader(parameters, policies, timing);
    reader.path_of({instruction.begin(), own_instruction.base()});
    CacheLayout layout;
    layout.data_path = reader.path_of(data);
    layout.instruction_path = reader.path_of(instruction);
    reader.check(layout.data_path);
    reader.check(layout.instruction_path);
    layout.caches = std::move(reader.caches);
    return layout;
}

std::uint32_t read_memory_latency(Parameters& parameters) {
    return parameters.count("memory.latency", 150, any_latency,
                            "latency of main memory, in cycles");
}

} // namespace strata
