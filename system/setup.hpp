/// From a machine's name and a user's settings to a checked configuration.
#pragma once

#include <strata/system/machine.hpp>
#include <strata/system/machine_file.hpp>

namespace strata {

struct Setting {
    std::string key;
    std::string value;
    std::string origin = "--set";
};

struct Setup {
    MachineConfig config;
    std::vector<Parameter> resolved;
    LoadedMachine loaded;
};

/// Layers `settings` over a preset or file. Throws `Error` for a bad value or an unknown key.
Setup set_up(const std::string& preset_or_file, const std::vector<Setting>& settings = {});

} // namespace strata
