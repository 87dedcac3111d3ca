#include <strata/system/config/aliases.hpp>

#include <algorithm>
#include <array>

namespace strata {
namespace {

constexpr std::string_view champsim = "ChampSim's name";
constexpr std::string_view gem5 = "gem5's name";
constexpr std::string_view textbook = "the usual name";

constexpr auto all_aliases = std::to_array<KeyAlias>({
    {"core.commit_width", "core.graduate_width", textbook},
    {"core.commitWidth", "core.graduate_width", gem5},
    {"core.retire_width", "core.graduate_width", champsim},
    {"core.fetchWidth", "core.fetch_width", gem5},
    {"core.decodeWidth", "core.decode_width", gem5},
    {"core.dispatchWidth", "core.dispatch_width", gem5},
    {"core.issueWidth", "core.issue_width", gem5},
    {"core.execute_width", "core.issue_width", champsim},
    {"core.wbWidth", "core.complete_width", gem5},
    {"core.sq_width", "core.store_width", champsim},
    {"core.ifetch_buffer_size", "core.fetch_buffer", champsim},
    {"core.rob_size", "core.rob", champsim},
    {"core.numROBEntries", "core.rob", gem5},
    {"core.scheduler_size", "core.issue_queue", champsim},
    {"core.numIQEntries", "core.issue_queue", gem5},
    {"core.lq_size", "core.load_queue", champsim},
    {"core.LQEntries", "core.load_queue", gem5},
    {"core.sq_size", "core.store_queue", champsim},
    {"core.SQEntries", "core.store_queue", gem5},
    {"core.register_file_size", "core.registers", champsim},
    {"core.frequency", "core.mhz", champsim},
    {"core.mispredict_penalty", "branch.penalty", champsim},
    {"core.branch_predictor", "branch.predictor", champsim},
    {"btb.numEntries", "btb.entries", gem5},
    {"btb.ras", "btb.return_stack", textbook},
    {"memory.block_size", "memory.line", champsim},
    {"memory.cache_line_size", "memory.line", gem5},
    {"vm.page_size", "vm.page", champsim},
    {"vm.num_levels", "vm.levels", champsim},
    {"CACHE.mshrs", "CACHE.miss_status", gem5},
    {"CACHE.mshr", "CACHE.miss_status", textbook},
    {"CACHE.mshr_size", "CACHE.miss_status", champsim},
    {"CACHE.assoc", "CACHE.ways", gem5},
    {"CACHE.associativity", "CACHE.ways", textbook},
    {"CACHE.block_size", "CACHE.line", textbook},
    {"CACHE.line_size", "CACHE.line", textbook},
    {"CACHE.replacement_policy", "CACHE.replacement", gem5},
    {"CACHE.rq_size", "CACHE.queue", champsim},
    {"CACHE.max_tag_check", "CACHE.ports", champsim},
});

/// A machine file names its own caches, so any section but these may be one.
bool may_be_cache(std::string_view section) {
    constexpr std::array others{"branch", "core",   "counting", "curve",  "disk",  "dram",
                                "memory", "paging", "run",      "sample", "units", "vm"};
    return std::ranges::count(others, section) == 0;
}

} // namespace

std::span<const KeyAlias> key_aliases() {
    return all_aliases;
}

std::string key_for(std::string_view name) {
    constexpr std::string_view any_cache = "CACHE";
    const std::string_view section = name.substr(0, name.find('.'));
    for (const KeyAlias& alias : all_aliases) {
        if (!alias.name.starts_with(any_cache)) {
            if (alias.name == name) {
                return std::string(alias.key);
            }
        } else if (alias.name.substr(any_cache.size()) == name.substr(section.size()) &&
                   may_be_cache(section)) {
            return std::string(section).append(alias.key.substr(any_cache.size()));
        }
    }
    return std::string(name);
}

void resolve_aliases(Parameters& parameters, const std::set<std::string>& plugin_keys) {
    for (const std::string& name : parameters.keys()) {
        const std::string key = key_for(name);
        if (key != name && !plugin_keys.contains(name.substr(name.rfind('.') + 1))) {
            parameters.rename(name, key);
        }
    }
}

} // namespace strata
