/// From a machine's name and a user's settings to the checked configuration of one run.
#pragma once

#include <strata/system/config/machine_file.hpp>
#include <strata/system/machine/branch_run.hpp>
#include <strata/system/machine/cache_run.hpp>
#include <strata/system/machine/machine.hpp>

namespace strata {

/// From "KEY=VALUE". Throws `UsageError`.
Setting parse_assignment(std::string_view assignment);

/// What a result keeps of how its run was set up.
struct SetupRecord {
    std::vector<Parameter> resolved;
    LoadedMachine loaded;
    std::vector<std::string> given;            ///< the keys that did not take their defaults
    std::map<std::string, std::string> unused; ///< the keys that have no effect, and why
    std::vector<std::string> warnings;
};

template <class Config>
struct Setup : SetupRecord {
    Config config;
};

/// Layers `settings` over a preset or file. A file may hold the keys of any kind of run; `settings`
/// only those of this one. Throws `Error` for a bad value or an unknown key. `Config` is
/// `MachineConfig`, `RunConfig`, `CacheRunConfig` or `BranchRunConfig`.
template <class Config>
Setup<Config> set_up(const std::string& preset_or_file, const std::vector<Setting>& settings = {},
                     const Policies& policies = {});

} // namespace strata
