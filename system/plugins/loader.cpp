#include <strata/kernel/random.hpp>
#include <strata/system/plugins/loader.hpp>
#include <strata/system/plugins/plugin_library.hpp>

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
    std::shared_ptr<const PluginLibrary> library;
    std::shared_ptr<const PluginCopy> copy; // whose code and globals the instances use
    std::string section;
    std::uint64_t seed;
    std::vector<std::uint64_t> settings;

    Configured(std::shared_ptr<const PluginLibrary> loaded, Parameters& parameters,
               std::string name)
        : library(std::move(loaded)), section(std::move(name)), seed(read_seed(parameters)) {
        const plugin::Description& plugin = library->description();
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
        throw Error(fmt::format("{}: the plug-in {} {}", section,
                                quote(library->description().name), problem));
    }
};

class PluggedReplacement final : public Replacement {
public:
    PluggedReplacement(const Geometry& geometry, const Configured& configured)
        : geometry_(geometry), configured_(configured),
          policy_(configured.copy->description().make_replacement(configured.setup(geometry))) {}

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
        : configured_(configured), policy_(configured.copy->description().make_prefetcher(
                                       configured.setup(shape.geometry))) {}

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
        : copy_(configured.copy), policy_(copy_->description().make_predictor(
                                      {0, 0, 0, configured.seed, configured.settings.data()})) {}

    bool predict(const Branch& branch) { return policy_->predict(branch.pc); }
    void train(const Branch& branch, bool taken) { policy_->train(branch.pc, taken); }
    std::uint64_t storage_bits() const { return policy_->storage_bits(); }
    static std::vector<PredictorTable> tables() { return {}; }

private:
    std::shared_ptr<const PluginCopy> copy_;
    std::unique_ptr<plugin::Predictor> policy_;
};

/// Makes a plug-in's instances, as whichever kind of policy it is. Until `PluginCopies` has given
/// it a simulation's copy, each instance gets a copy of its own.
struct PluggedMaker {
    Configured configured;

    std::unique_ptr<Replacement> operator()(const Geometry& geometry) const {
        return std::make_unique<PluggedReplacement>(geometry, with_copy());
    }
    std::unique_ptr<Prefetcher> operator()(const PrefetchShape& shape) const {
        return std::make_unique<PluggedPrefetcher>(shape, with_copy());
    }
    std::unique_ptr<Predictor> operator()() const {
        return std::make_unique<PredictorOf<PluggedPredictor>>(PluggedPredictor(with_copy()));
    }

    Configured with_copy() const {
        Configured own = configured;
        own.copy = own.copy ? own.copy : own.library->fresh_copy();
        return own;
    }
};

} // namespace

LoadedPlugin load_plugin(const std::string& path, Policies& policies) {
    const auto library = std::make_shared<const PluginLibrary>(path);
    const plugin::Description& plugin = library->description();
    const std::string name = plugin.name;
    const auto add = [&](auto& table) {
        const std::vector<std::string> names = names_of(table);
        if (name.empty() ||
            name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") != std::string::npos ||
            std::find(names.begin(), names.end(), name) != names.end()) {
            throw Error(fmt::format("{}: the name {} is taken, or is not lower-case letters and "
                                    "digits; give the plug-in another",
                                    path, quote(name)));
        }
        table.push_back({name, plugin.summary == nullptr ? "" : plugin.summary,
                         [library](Parameters& parameters, const std::string& section) {
                             return PluggedMaker{Configured(library, parameters, section)};
                         }});
    };
    for (const plugin::Key& key : plugin.keys) {
        if (key.name != nullptr) {
            policies.plugin_keys.insert(key.name);
        }
    }
    if (plugin.make_replacement != nullptr) {
        add(policies.caches.replacement);
        return {name, ".replacement"};
    }
    if (plugin.make_prefetcher != nullptr) {
        add(policies.caches.prefetchers);
        return {name, ".prefetcher"};
    }
    add(policies.predictors);
    return {name, ".predictor"};
}

template <class Maker>
void PluginCopies::bind(Maker& maker) {
    if (PluggedMaker* const plugged = maker.template target<PluggedMaker>()) {
        const PluginLibrary& library = *plugged->configured.library;
        std::shared_ptr<const PluginCopy>& copy = copies_[&library];
        copy = copy ? copy : library.fresh_copy();
        plugged->configured.copy = copy;
    }
}

void PluginCopies::give_to(std::vector<CacheConfig>& caches) {
    for (CacheConfig& cache : caches) {
        bind(cache.replacement);
        bind(cache.prefetcher);
    }
}

void PluginCopies::give_to(MakeReplacement& replacement) {
    bind(replacement);
}

void PluginCopies::give_to(MakePredictor& predictor) {
    bind(predictor);
}

} // namespace strata
