#include <strata/kernel/random.hpp>
#include <strata/memory/hierarchy/hierarchy_config.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <bit>

namespace strata {
namespace {

CacheConfig read_tlb(Parameters& parameters, CacheConfig tlb, const std::string& what,
                     const std::string& latency_meaning) {
    tlb.geometry = read_table_geometry(parameters, tlb.name, tlb.geometry, what);
    tlb.latency =
        parameters.count(tlb.name + ".latency", tlb.latency, any_latency, latency_meaning);
    read_miss_handling(parameters, tlb);
    return tlb;
}

TranslationConfig read_translation(Parameters& parameters) {
    TranslationConfig config;
    PageTableConfig& table = config.table;
    table.seed = read_seed(parameters);
    const auto bits = table.page_bits = static_cast<unsigned>(std::countr_zero(parameters.size(
        "vm.page", 4096, {.least = 256, .most = 1U << 30, .power_of_two = true}, "page size")));
    table.levels = parameters.count("vm.levels", table.levels, {1, 5}, "levels of the page table");
    config.walker.fault_latency = parameters.count(
        "vm.fault_latency", 0, any_latency, "cycles to allocate a frame when it is first touched");
    table.frame_per_entry = parameters.flag("vm.frame_per_entry", false,
                                            "whether each page-table entry has a frame to itself");
    const std::string first_level =
        "cycles to pass a miss to the second-level TLB; a hit takes no time";
    config.itlb = read_tlb(parameters, {"itlb", {16, 8, bits}, 1, 0, 4, 2}, "the instruction TLB",
                           first_level);
    config.dtlb =
        read_tlb(parameters, {"dtlb", {16, 4, bits}, 1, 0, 8, 4}, "the data TLB", first_level);
    config.stlb = read_tlb(parameters, {"stlb", {256, 8, bits}, 6, 0, 4, 1}, "the second-level TLB",
                           "cycles to answer a hit, or to start a page walk");
    WalkerConfig& walker = config.walker;
    for (unsigned level = 2; level <= table.levels; ++level) {
        walker.caches.push_back(read_table_geometry(
            parameters, fmt::format("walker.level{}", level), {level == 2 ? 8U : 1U, 4},
            fmt::format("the page-walk cache that skips level {} and the levels above", level), 0));
    }
    walker.step_latency = parameters.count("walker.step_latency", walker.step_latency, any_latency,
                                           "cycles between the reads of a page walk");
    walker.repeat_cached_level = parameters.flag(
        "walker.repeat_cached_level", false,
        "whether a page-walk cache hit is followed by a redundant read in the cached frame");
    return config;
}

std::optional<PagerConfig> read_paging(Parameters& parameters, const CachePolicies& policies,
                                       unsigned page_bits) {
    PagerConfig paging{.page_bits = page_bits};
    paging.frames = parameters.count(
        "vm.frames", 0, {0, Geometry::most_lines},
        "if not 0, memory holds this many pages, and the rest are on a disk (--frames)");
    if (paging.frames == 0) {
        return std::nullopt;
    }
    paging.replacement = choose_policy(policies.replacement, parameters, "vm", "replacement", "lru",
                                       "page replacement policy");
    if (parameters.chose("vm.replacement", "optimal")) {
        parameters.refuse("vm.replacement",
                          "has no timed model; count it with `strata cache --frames`");
    }
    paging.zero_fills = parameters.choice("vm.first_touch", "disk", {"disk", "zero"},
                                          "whether a page that was never written out is read from "
                                          "the disk, or filled with zeros") == "zero";
    return paging;
}

DramConfig read_dram(Parameters& parameters, std::uint32_t line_bytes) {
    DramConfig dram;
    dram.line_bytes = line_bytes;
    const auto read = [&](const char* key, std::uint32_t& value, Range range, const char* meaning) {
        value = parameters.count(key, value, range, meaning);
    };
    constexpr Range clocks{0, 1000000};
    dram.core_mhz = read_core_mhz(parameters);
    read("dram.mhz", dram.mhz, {1, 100000}, "DRAM clock in MHz: half the transfer rate");
    read("dram.bus_bytes", dram.bus_bytes, {1, 1024, false, true},
         "width of the data bus, in bytes");
    read("dram.banks", dram.banks, {1, 1024, false, true}, "number of banks");
    dram.row_bytes = static_cast<std::uint32_t>(
        parameters.size("dram.row", dram.row_bytes, {64, 1U << 20, false, true}, "bytes in a row"));
    read("dram.cas", dram.cas, {1, clocks.most}, "tCAS: DRAM clocks to read from an open row");
    read("dram.rcd", dram.rcd, clocks, "tRCD: DRAM clocks to open (activate) a row");
    read("dram.rp", dram.rp, clocks, "tRP: DRAM clocks to close (precharge) a row");
    read("dram.turnaround", dram.turnaround, clocks,
         "DRAM clocks to turn the bus around between reads and writes");
    read("dram.refresh_interval", dram.refresh_interval, clocks,
         "tREFI: DRAM clocks from one refresh to the next; 0 for no refresh");
    read("dram.refresh_time", dram.refresh_time, clocks, "tRFC: DRAM clocks that a refresh lasts");
    read("dram.queue", dram.queue, {1, 4096}, "length of the read queue, and of the write queue");
    dram.row_hits_first = parameters.flag(
        "dram.row_hits_first", dram.row_hits_first,
        "whether a request to an open row passes older requests (FR-FCFS scheduling)");
    dram.turnaround_aborts = parameters.flag(
        "dram.turnaround_aborts", dram.turnaround_aborts,
        "whether a bus turnaround restarts the requests that have not reached the bus");
    if (dram.refresh_interval != 0 && dram.refresh_time >= dram.refresh_interval) {
        parameters.refuse("dram.refresh_time", "leaves no time before the next refresh; lower it",
                          {"dram.refresh_interval"});
    }
    if (dram.refresh_interval == 0) {
        parameters.note_unused("dram.refresh_time", "dram.refresh_interval = 0 turns refresh off");
    }
    return dram;
}

} // namespace

std::uint32_t read_core_mhz(Parameters& parameters) {
    return parameters.count("core.mhz", DramConfig{}.core_mhz, {1, 100000},
                            "core clock in MHz, which converts DRAM and disk times to cycles");
}

HierarchyConfig HierarchyConfig::read(Parameters& parameters, const CachePolicies& policies) {
    HierarchyConfig config{CacheLayout::read(parameters, policies, Timing::cycles)};
    if (parameters.flag("vm.enabled", true, "whether addresses are translated")) {
        config.translation = read_translation(parameters);
        config.paging = read_paging(parameters, policies, config.translation->table.page_bits);
    }
    std::uint64_t longest_line = config.caches.empty() ? 64 : 1;
    for (CacheConfig& cache : config.caches) {
        cache.page_bits = config.translation ? config.translation->table.page_bits : 0;
        if (config.paging && cache.name == "disk") {
            parameters.refuse("vm.frames", "needs the name \"disk\"; give that cache another");
        }
        longest_line = std::max(longest_line, cache.geometry.line_bytes());
        if (config.translation && cache.geometry.line_bits > config.translation->table.page_bits) {
            parameters.refuse(cache.name + ".line", "is longer than a page; raise vm.page",
                              {"vm.page"});
        }
    }
    if (parameters.choice("memory.model", "dram", {"dram", "fixed"},
                          "model of main memory: DRAM, or a fixed latency") == "dram") {
        config.dram = read_dram(parameters, static_cast<std::uint32_t>(longest_line));
    } else {
        config.fixed_latency = read_memory_latency(parameters);
    }
    return config;
}

} // namespace strata
