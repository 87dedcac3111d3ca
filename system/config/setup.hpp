/// From a machine's name and a user's settings to the checked configuration of one study.
#pragma once

#include <strata/system/config/machine_file.hpp>
#include <strata/system/machine/branch_run.hpp>
#include <strata/system/machine/cache_run.hpp>
#include <strata/system/machine/machine.hpp>

namespace strata {

/// What a result keeps of how its study was set up.
struct SetupRecord {
    std::vector<Parameter> resolved;
    LoadedMachine loaded;
};

template <class Config>
struct Setup : SetupRecord {
    Config config;
};

/// Layers `settings` over a preset or file. A file may hold the keys of any study; `settings` only
/// those of this one. Throws `Error` for a bad value or an unknown key.
/// `Config` is `MachineConfig`, `RunConfig`, `CacheRunConfig` or `BranchRunConfig`.
template <class Config>
Setup<Config> set_up(const std::string& preset_or_file, const std::vector<Setting>& settings = {},
                     const Policies& policies = {});

} // namespace strata
