#include <strata/kernel/error.hpp>
#include <strata/system/setup.hpp>

#include <algorithm>

namespace strata {
namespace {

/// A key of a part that this machine lacks is refused with the way to add that part.
void refuse_unknown(const Parameters& parameters, const HierarchyConfig& memory, int first_layer) {
    for (const std::string name : {"l1i", "l1d", "l2", "llc"}) {
        if (std::none_of(memory.caches.begin(), memory.caches.end(),
                         [&](const CacheConfig& cache) { return cache.name == name; })) {
            parameters.refuse_unread(name + ".", first_layer,
                                     "this machine has no " + name +
                                         " until memory.data_caches or memory.instruction_caches "
                                         "names it");
        }
    }
    if (!memory.translation) {
        for (const char* section : {"vm.", "itlb.", "dtlb.", "stlb.", "walker."}) {
            parameters.refuse_unread(section, first_layer, "it needs vm.enabled = true");
        }
    }
    if (memory.dram) {
        parameters.refuse_unread("memory.latency", first_layer, "it needs memory.model = fixed");
    } else {
        for (const char* prefix : {"dram.", "core.mhz"}) {
            parameters.refuse_unread(prefix, first_layer, "it needs memory.model = dram");
        }
    }
    parameters.refuse_unread("", first_layer);
}

bool is_whole_machine(Parameters parameters, int first_layer) {
    try {
        refuse_unknown(parameters, MachineConfig::read(parameters).memory, first_layer);
        return true;
    } catch (const Error&) {
        return false;
    }
}

} // namespace

Setup set_up(const std::string& preset_or_file, const std::vector<Setting>& settings) {
    Parameters parameters;
    LoadedMachine loaded = load_machine(preset_or_file, parameters);
    // Settings may take a part away from a sound file, whose keys for it are then let pass.
    const bool sound =
        !loaded.files.empty() && is_whole_machine(parameters, loaded.first_user_layer);
    parameters.next_layer();
    for (const Setting& setting : settings) {
        parameters.set(setting.key, setting.value, setting.origin);
    }
    MachineConfig config = MachineConfig::read(parameters);
    refuse_unknown(parameters, config.memory, sound ? parameters.layer() : loaded.first_user_layer);
    return {std::move(config), parameters.resolved(), std::move(loaded)};
}

} // namespace strata
