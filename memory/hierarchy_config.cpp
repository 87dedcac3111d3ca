#include <strata/memory/hierarchy_config.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <bit>

namespace strata {
namespace {

constexpr std::size_t most_levels = 8;
constexpr Range any_latency{0, 100000};
const std::string instruction_key = "memory.instruction_caches";
const std::string data_key = "memory.data_caches";

/// A cache of any other name starts from the settings of `l2`.
CacheConfig usual_cache(const std::string& name) {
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

void read_timing(Parameters& parameters, CacheConfig& cache, const std::string& latency_meaning) {
    const std::string& name = cache.name;
    cache.latency =
        parameters.count(name + ".latency", cache.latency, any_latency, latency_meaning);
    cache.fill_latency = parameters.count(name + ".fill_latency", cache.fill_latency, any_latency,
                                          "cycles that a miss adds on its way back");
    cache.miss_status = parameters.count(name + ".miss_status", cache.miss_status, {1, 4096},
                                         "misses that can be outstanding");
    cache.ports = parameters.count(name + ".ports", cache.ports, {1, 64}, "look-ups a cycle");
}

CacheConfig read_cache(Parameters& parameters, const std::string& name) {
    CacheConfig cache = usual_cache(name);
    cache.geometry = read_cache_geometry(parameters, name, cache.geometry);
    read_timing(parameters, cache, "cycles to answer a hit, or to pass a miss down");
    cache.queue = parameters.count(name + ".queue", cache.queue, {1, 4096},
                                   "accesses that can wait before senders are held up");
    cache.replacement = choose_policy(replacement_policies(), parameters, name, "replacement",
                                      "lru", "replacement policy");
    parameters.choice(name + ".prefetcher", "none", {"none"}, "prefetcher");
    cache.write_hits_refresh = parameters.flag(name + ".write_hits_refresh", true,
                                               "whether a write hit counts as a use of the line");
    cache.reads_share_lookups =
        parameters.flag(name + ".reads_share_lookups", false,
                        "whether a read hit is answered with an earlier one to the same line");
    return cache;
}

void check_names(const Parameters& parameters, const std::string& key,
                 const std::vector<std::string>& names) {
    // Sections of keys and statistics, and the parts of the CPI stack.
    constexpr std::string_view taken =
        " core units branch btb decoded_buffer memory dram vm itlb dtlb stlb walker run cpi trace"
        " extends version base branches instruction_supply dependences window store_queue"
        " translation ";
    if (names.size() > most_levels) {
        parameters.refuse(key, fmt::format("has more than {} levels", most_levels));
    }
    for (const std::string& name : names) {
        if (taken.find(" " + name + " ") != std::string_view::npos) {
            parameters.refuse(key, fmt::format("uses \"{}\", which means something else; give the "
                                               "cache another name",
                                               name));
        }
        if (std::count(names.begin(), names.end(), name) > 1) {
            parameters.refuse(key, fmt::format("names {} twice", name));
        }
    }
}

std::vector<std::size_t> read_path(Parameters& parameters, const std::vector<std::string>& names,
                                   std::vector<CacheConfig>& caches) {
    std::vector<std::size_t> path;
    for (const std::string& name : names) {
        const auto found =
            std::find_if(caches.begin(), caches.end(),
                         [&](const CacheConfig& cache) { return cache.name == name; });
        path.push_back(static_cast<std::size_t>(found - caches.begin()));
        if (found == caches.end()) {
            caches.push_back(read_cache(parameters, name));
        }
        if (path.size() > 1) {
            const CacheConfig& above = caches[path[path.size() - 2]];
            if (above.geometry.line_bits > caches[path.back()].geometry.line_bits) {
                parameters.refuse(
                    above.name + ".line",
                    fmt::format("is longer than {0}.line, below it; set {0}.line too", name),
                    {name + ".line"});
            }
        }
    }
    return path;
}

void read_caches(Parameters& parameters, HierarchyConfig& config) {
    const auto instruction = parameters.names(instruction_key, {"l1i", "l2", "llc"},
                                              "the caches that fetch goes through, nearest first");
    const auto data = parameters.names(data_key, {"l1d", "l2", "llc"},
                                       "the caches that data goes through, nearest first");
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
    // The unshared levels come first, so that results list the caches from the core outward.
    read_path(parameters, {instruction.begin(), own_instruction.base()}, config.caches);
    config.data_path = read_path(parameters, data, config.caches);
    config.instruction_path = read_path(parameters, instruction, config.caches);
}

CacheConfig read_tlb(Parameters& parameters, CacheConfig tlb, const std::string& what,
                     const std::string& latency_meaning) {
    tlb.geometry = read_table_geometry(parameters, tlb.name, tlb.geometry, what);
    read_timing(parameters, tlb, latency_meaning);
    return tlb;
}

TranslationConfig read_translation(Parameters& parameters, std::uint64_t seed) {
    TranslationConfig config;
    PageTableConfig& table = config.table;
    table.seed = seed;
    const auto bits = table.page_bits = static_cast<unsigned>(std::countr_zero(parameters.size(
        "vm.page", 4096, {.least = 256, .most = 1U << 30, .power_of_two = true}, "page size")));
    table.levels = parameters.count("vm.levels", table.levels, {1, 5}, "levels of the page table");
    config.walker.fault_latency = parameters.count(
        "vm.fault_latency", 0, any_latency, "cycles to allocate a frame when it is first touched");
    table.frame_per_entry = parameters.flag("vm.frame_per_entry", false,
                                            "whether each page-table entry has a frame to itself");
    const std::string first_level = "cycles to pass a miss down; a hit takes none";
    config.instruction_tlb = read_tlb(parameters, {"itlb", {16, 8, bits}, 1, 0, 4, 2},
                                      "the instruction TLB", first_level);
    config.data_tlb =
        read_tlb(parameters, {"dtlb", {16, 4, bits}, 1, 0, 8, 4}, "the data TLB", first_level);
    config.second_tlb =
        read_tlb(parameters, {"stlb", {256, 8, bits}, 6, 0, 4, 1}, "the second-level TLB",
                 "cycles to answer a hit, or to start a walk");
    WalkerConfig& walker = config.walker;
    for (unsigned level = 2; level <= table.levels; ++level) {
        walker.caches.push_back(read_table_geometry(
            parameters, fmt::format("walker.level{}", level), {level == 2 ? 8U : 1U, 4},
            fmt::format("the walk cache that skips level {} and those above", level), 0));
    }
    walker.step_latency = parameters.count("walker.step_latency", walker.step_latency, any_latency,
                                           "cycles between the reads of a walk");
    walker.repeat_cached_level = parameters.flag(
        "walker.repeat_cached_level", false,
        "whether a walk-cache hit is followed by a wasted read in the cached frame");
    return config;
}

DramConfig read_dram(Parameters& parameters, std::uint32_t line_bytes) {
    DramConfig dram;
    dram.line_bytes = line_bytes;
    const auto read = [&](const char* key, std::uint32_t& value, Range range, const char* meaning) {
        value = parameters.count(key, value, range, meaning);
    };
    constexpr Range clocks{0, 1000000};
    read("core.mhz", dram.core_mhz, {1, 100000}, "the core's clock, which relates it to DRAM's");
    read("dram.mhz", dram.mhz, {1, 100000}, "DRAM's clock: half its transfer rate");
    read("dram.bus_bytes", dram.bus_bytes, {1, 1024, false, true}, "width of the data bus");
    read("dram.banks", dram.banks, {1, 1024, false, true}, "banks");
    dram.row_bytes = static_cast<std::uint32_t>(
        parameters.size("dram.row", dram.row_bytes, {64, 1U << 20, false, true}, "bytes in a row"));
    read("dram.cas", dram.cas, {1, clocks.most}, "DRAM clocks to read from an open row");
    read("dram.rcd", dram.rcd, clocks, "DRAM clocks to open a row");
    read("dram.rp", dram.rp, clocks, "DRAM clocks to close a row");
    read("dram.turnaround", dram.turnaround, clocks,
         "DRAM clocks to turn between reads and writes");
    read("dram.refresh_interval", dram.refresh_interval, clocks,
         "DRAM clocks from one refresh to the next; 0 for none");
    read("dram.refresh_time", dram.refresh_time, clocks, "DRAM clocks that a refresh lasts");
    read("dram.queue", dram.queue, {1, 4096}, "length of the read queue, and of the write queue");
    dram.row_hits_first = parameters.flag("dram.row_hits_first", dram.row_hits_first,
                                          "whether a request to an open row passes older ones");
    dram.turnaround_aborts =
        parameters.flag("dram.turnaround_aborts", dram.turnaround_aborts,
                        "whether a turn makes requests that have not reached the bus start again");
    if (dram.refresh_interval != 0 && dram.refresh_time >= dram.refresh_interval) {
        parameters.refuse("dram.refresh_time", "leaves no time before the next refresh; lower it",
                          {"dram.refresh_interval"});
    }
    return dram;
}

} // namespace

HierarchyConfig HierarchyConfig::read(Parameters& parameters, std::uint64_t seed) {
    HierarchyConfig config;
    read_caches(parameters, config);
    if (parameters.flag("vm.enabled", true, "whether addresses are translated")) {
        config.translation = read_translation(parameters, seed);
    }
    std::uint64_t longest_line = config.caches.empty() ? 64 : 1;
    for (const CacheConfig& cache : config.caches) {
        longest_line = std::max(longest_line, cache.geometry.line_bytes());
        if (config.translation && cache.geometry.line_bits > config.translation->table.page_bits) {
            parameters.refuse(cache.name + ".line", "is longer than a page; raise vm.page",
                              {"vm.page"});
        }
    }
    if (parameters.choice("memory.model", "dram", {"dram", "fixed"}, "main memory") == "dram") {
        config.dram = read_dram(parameters, static_cast<std::uint32_t>(longest_line));
    } else {
        config.fixed_latency = parameters.count("memory.latency", 150, any_latency,
                                                "cycles that memory takes to answer");
    }
    return config;
}

} // namespace strata
