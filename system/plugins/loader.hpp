/// Adds a user's plug-in to the policies that a configuration can choose.
#pragma once

#include <strata/system/machine/run_length.hpp>

namespace strata {

struct LoadedPlugin {
    std::string name;
    std::string_view key; ///< the ending of the keys that choose it: ".replacement"
};

/// `path` is C++ source or a shared library. Throws `Error`.
LoadedPlugin load_plugin(const std::string& path, Policies& policies);

class PluginCopy;
class PluginLibrary;

/// The plug-ins of one simulation. Its caches and cores share a plug-in's global variables with
/// each other, as they would in a process of their own, and with no other simulation.
class PluginCopies {
public:
    /// Each makes the plug-ins among these policies use this simulation's copies.
    void give_to(std::vector<CacheConfig>& caches);
    void give_to(MakeReplacement& replacement);
    void give_to(MakePredictor& predictor);

private:
    template <class Maker>
    void bind(Maker& maker);

    std::map<const PluginLibrary*, std::shared_ptr<const PluginCopy>> copies_;
};

} // namespace strata
