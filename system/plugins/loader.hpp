/// Adds a user's plug-in to the policies that a configuration can choose.
#pragma once

#include <strata/system/machine/run_length.hpp>

namespace strata {

struct LoadedPlugin {
    std::string name;
    std::string_view key; ///< the ending of the keys that choose it: ".replacement"
};

/// `path` is C++ source or a shared library, which stays loaded from then on. Throws `Error`.
LoadedPlugin load_plugin(const std::string& path, Policies& policies);

} // namespace strata
