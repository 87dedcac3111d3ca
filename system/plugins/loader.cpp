#include "include/strata/plugin.hpp"
#include <strata/kernel/random.hpp>
#include <strata/system/plugins/compiler.hpp>
#include <strata/system/plugins/loader.hpp>
#include <strata/traces/input/input.hpp>

#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>

namespace strata {
namespace {

plugin::Kind kind_for_plugin(AccessKind kind) {
    switch (kind) {
    case AccessKind::fetch:
        return plugin::Kind::fetch;
    case AccessKind::ownership:
    case AccessKind::store:
        return plugin::Kind::store;
    case AccessKind::prefetch:
        return plugin::Kind::prefetch;
    default:
        return is_victim(kind) ? plugin::Kind::write_back : plugin::Kind::load;
    }
}

/// A plug-in with its keys read for one section.
struct Configured {
    const plugin::Description* description;
    std::string section;
    std::uint64_t seed;
    std::vector<std::uint64_t> settings;

    Configured(const plugin::Description& plugin, Parameters& parameters, std::string name)
        : description(&plugin), section(std::move(name)), seed(read_seed(parameters)) {
        for (const plugin::Key& key : plugin.keys) {
            if (key.name != nullptr) {
                settings.push_back(parameters.count64(
                    section + "." + key.name, key.fallback, {},
                    fmt::format("{}: {}", plugin.name,
                                key.description == nullptr ? "" : key.description)));
            }
        }
    }

    plugin::Setup setup(const Geometry& geometry) const {
        return {geometry.sets, geometry.ways, geometry.line_bytes(), seed, settings.data()};
    }

    [[noreturn]] void refuse(const std::string& problem) const {
        throw Error(
            fmt::format("{}: the plug-in {} {}", section, quote(description->name), problem));
    }
};

class PluggedReplacement final : public Replacement {
public:
    PluggedReplacement(const Geometry& geometry, const Configured& configured)
        : geometry_(geometry), configured_(configured),
          policy_(configured.description->make_replacement(configured.setup(geometry))) {}

    void on_hit(const LineEvent& hit) override {
        policy_->on_hit(hit.set, hit.way, access_of(hit));
    }
    void on_fill(const LineEvent& fill) override {
        policy_->on_fill(fill.set, fill.way, access_of(fill));
    }

    Way victim(SetIndex set) override {
        const Way way = policy_->victim(set);
        if (way >= geometry_.ways) {
            configured_.refuse(fmt::format(
                "chose way {} of set {}, but the ways go from 0 to {}; mend its victim()", way, set,
                geometry_.ways - 1));
        }
        return way;
    }

private:
    plugin::Access access_of(const LineEvent& event) const {
        return {geometry_.address_of(event.block), event.pc(), kind_for_plugin(event.kind)};
    }

    Geometry geometry_;
    Configured configured_;
    std::unique_ptr<plugin::Replacement> policy_;
};

class PluggedPrefetcher final : public Prefetcher, private plugin::Prefetches {
public:
    PluggedPrefetcher(const PrefetchShape& shape, const Configured& configured)
        : configured_(configured),
          policy_(configured.description->make_prefetcher(configured.setup(shape.geometry))) {}

private:
    static constexpr unsigned most_at_once = 4096;

    void on_access(const PrefetchTrigger& access) override {
        asked_ = 0;
        policy_->on_access({access.address, access.pc(), kind_for_plugin(access.kind)}, access.hit,
                           access.first_use, *this);
    }

    void fetch(std::uint64_t address) override {
        if (++asked_ > most_at_once) {
            configured_.refuse(
                fmt::format("asked for more than {} lines after one access; mend its on_access()",
                            most_at_once));
        }
        Prefetcher::fetch(address);
    }

    Configured configured_;
    std::unique_ptr<plugin::Prefetcher> policy_;
    unsigned asked_ = 0;
};

class PluggedPredictor {
public:
    explicit PluggedPredictor(const Configured& configured)
        : policy_(configured.description->make_predictor(
              {0, 0, 0, configured.seed, configured.settings.data()})) {}

    bool predict(const Branch& branch) { return policy_->predict(branch.pc); }
    void train(const Branch& branch, bool taken) { policy_->train(branch.pc, taken); }
    std::uint64_t storage_bits() const { return policy_->storage_bits(); }
    static std::vector<PredictorTable> tables() { return {}; }

private:
    std::unique_ptr<plugin::Predictor> policy_;
};

const plugin::Description& open_library(const std::string& path) {
    FileState state;
    Input file(open_file(path, state));
    const bool built = as_text(file.peek(4)).starts_with("\x7f\x45LF");
    const std::filesystem::path library =
        built ? std::filesystem::absolute(path) : compile_plugin(path);
    void* handle = dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL);
    if (handle == nullptr) {
        throw Error(fmt::format("{}: cannot load the plug-in: {}; give its source instead", path,
                                dlerror()));
    }
    const auto* version = static_cast<const std::uint32_t*>(dlsym(handle, "strata_plugin_version"));
    if (version != nullptr && *version != plugin::interface_version) {
        throw Error(fmt::format("{}: the plug-in was built for interface version {}, and this "
                                "Strata has version {}; build it again, or give its source",
                                path, *version, plugin::interface_version));
    }
    const auto* description =
        static_cast<const plugin::Description*>(dlsym(handle, "strata_plugin"));
    if (version == nullptr || description == nullptr || description->name == nullptr) {
        throw Error(path + ": this is no plug-in; end its source with STRATA_PLUGIN(...)");
    }
    return *description;
}

} // namespace

LoadedPlugin load_plugin(const std::string& path, Policies& policies) {
    const plugin::Description& plugin = open_library(path);
    const std::string name = plugin.name;
    const auto add = [&](auto& table, auto make) {
        const std::vector<std::string> names = names_of(table);
        if (name.empty() ||
            name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") != std::string::npos ||
            std::find(names.begin(), names.end(), name) != names.end()) {
            throw Error(fmt::format("{}: the name {} is taken, or is not lower-case letters and "
                                    "digits; give the plug-in another",
                                    path, quote(name)));
        }
        table.push_back({name, plugin.summary == nullptr ? "" : plugin.summary,
                         [&plugin, make](Parameters& parameters, const std::string& section) {
                             return make(Configured(plugin, parameters, section));
                         }});
    };
    for (const plugin::Key& key : plugin.keys) {
        if (key.name != nullptr) {
            policies.plugin_keys.insert(key.name);
        }
    }
    if (plugin.make_replacement != nullptr) {
        add(policies.caches.replacement, replacement_maker<PluggedReplacement, Configured>);
        return {name, ".replacement"};
    }
    if (plugin.make_prefetcher != nullptr) {
        add(policies.caches.prefetchers, [](const Configured& configured) -> MakePrefetcher {
            return [=](const PrefetchShape& shape) {
                return std::make_unique<PluggedPrefetcher>(shape, configured);
            };
        });
        return {name, ".prefetcher"};
    }
    add(policies.predictors, predictor_maker<PluggedPredictor, Configured>);
    return {name, ".predictor"};
}

} // namespace strata
