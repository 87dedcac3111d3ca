/// A plug-in's shared library, loaded as often as needed so that no two simulations share its
/// global variables.
#pragma once

#include "include/strata/plugin.hpp"

#include <atomic>
#include <memory>
#include <string>

namespace strata {

/// One loaded copy of a plug-in, with global variables of its own.
class PluginCopy {
public:
    /// Takes over `handle`, which `dlopen` returned for the plug-in `path`. Throws `Error`.
    PluginCopy(void* handle, const std::string& path);

    const plugin::Description& description() const { return *description_; }

private:
    struct Unload {
        void operator()(void* handle) const;
    };

    std::unique_ptr<void, Unload> handle_;
    const plugin::Description* description_;
};

/// Several threads may use it at once.
class PluginLibrary {
public:
    /// `path` is C++ source or a shared library. Throws `Error`.
    explicit PluginLibrary(const std::string& path);

    /// For the plug-in's name and keys, which are the same in every copy.
    const plugin::Description& description() const { return first_->description(); }

    /// A copy that no simulation has used. Throws `Error`.
    std::shared_ptr<const PluginCopy> fresh_copy() const;

private:
    std::shared_ptr<const PluginCopy> load_from_memory() const;

    std::string path_;
    std::string image_; // the library's bytes, so that a later change to its file does no harm
    std::shared_ptr<const PluginCopy> first_;
    mutable std::atomic<bool> first_is_taken_ = false;
};

} // namespace strata
