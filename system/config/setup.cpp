#include <strata/kernel/error.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/config/aliases.hpp>
#include <strata/system/config/setup.hpp>
#include <strata/system/sampling/sample_plan.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

/// A key of a part that this machine lacks is refused with the way to add that part.
void refuse_unknown(const Parameters& parameters, int first_layer) {
    for (const std::string name : {"l1i", "l1d", "l2", "llc"}) {
        if (parameters.was_read("memory.data_caches") && !parameters.was_read(name + ".size")) {
            parameters.refuse_unread(
                name + ".", first_layer,
                "this machine has no " + name +
                    " until memory.data_caches or memory.instruction_caches names it");
        }
    }
    const auto needs = [&](const char* key, const char* otherwise, const char* wanted,
                           std::initializer_list<const char*> prefixes) {
        for (const char* prefix : prefixes) {
            if (parameters.chose(key, otherwise)) {
                parameters.refuse_unread(prefix, first_layer,
                                         std::string("it needs ") + key + wanted);
            }
        }
    };
    needs("vm.enabled", "false", " = true", {"vm.", "itlb.", "dtlb.", "stlb.", "walker.", "disk."});
    needs("memory.model", "dram", " = fixed", {"memory.latency"});
    needs("memory.model", "fixed", " = dram", {"dram.", "core.mhz"});
    needs("paging.frames", "0", ", or --frames", {"paging.page", "paging.replacement"});
    needs("vm.frames", "0", ", or --frames", {"disk.", "vm.replacement", "vm.first_touch"});
    parameters.refuse_unread("", first_layer);
}

/// Lets `parameters` pass the keys that one kind of run finds in `source`, and returns whether it
/// could read them all.
template <class Config>
bool learn_keys(Parameters source, const Policies& policies, Parameters& parameters) {
    bool whole = true;
    try {
        Config::read(source, policies);
    } catch (const Error&) {
        whole = false; // and that is for that kind of run to say
    }
    for (const Parameter& parameter : source.resolved()) {
        parameters.let_pass(parameter.key);
    }
    return whole;
}

} // namespace

Setting parse_assignment(std::string_view assignment) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string_view::npos) {
        throw UsageError(fmt::format("--set: {} has no value; write KEY=VALUE, as in "
                                     "core.rob=128",
                                     quote(assignment)));
    }
    return {std::string(trim(assignment.substr(0, equals))),
            std::string(assignment.substr(equals + 1))};
}

template <class Config>
Setup<Config> set_up(const std::string& preset_or_file, const std::vector<Setting>& settings,
                     const Policies& policies) {
    Parameters parameters;
    LoadedMachine loaded = load_machine(preset_or_file, Config::command, parameters);
    resolve_aliases(parameters, policies.plugin_keys);
    const Parameters of_file = parameters;
    parameters.next_layer();
    for (const Setting& setting : settings) {
        parameters.set(setting.key, setting.value, setting.origin);
    }
    resolve_aliases(parameters, policies.plugin_keys);
    parameters.rederive_defaults();
    Config config = Config::read(parameters, policies);
    try {
        refuse_unknown(parameters, loaded.first_user_layer);
    } catch (const Error&) {
        // The key may be another kind of run's, or that of a part which the settings took away.
        learn_keys<CacheRunConfig>(of_file, policies, parameters);
        // A timed run that cannot sample is not to pass over the keys of sampling in silence.
        using Timed = std::conditional_t<std::is_same_v<Config, MachineConfig>, Config, RunConfig>;
        if (!learn_keys<Timed>(of_file, policies, parameters)) {
            learn_keys<MachineConfig>({}, policies, parameters);
        }
        refuse_unknown(parameters, loaded.first_user_layer);
    }
    std::vector<std::string> warnings = parameters.unused_warnings(loaded.first_user_layer);
    return {{parameters.resolved(), std::move(loaded), parameters.given_keys(), parameters.unused(),
             std::move(warnings)},
            std::move(config)};
}

template Setup<MachineConfig> set_up(const std::string&, const std::vector<Setting>&,
                                     const Policies&);
template Setup<RunConfig> set_up(const std::string&, const std::vector<Setting>&, const Policies&);
template Setup<CacheRunConfig> set_up(const std::string&, const std::vector<Setting>&,
                                      const Policies&);
template Setup<BranchRunConfig> set_up(const std::string&, const std::vector<Setting>&,
                                       const Policies&);

} // namespace strata
