/// All that a plug-in needs: a replacement policy, a prefetcher or a branch predictor in one file.
/// It depends on nothing else of Strata's, and no library type crosses it.
#pragma once

#include <cstdint>
#include <type_traits>

namespace strata::plugin {

/// Changes whenever a layout or virtual function below does. Strata refuses a plug-in that was
/// built for another version.
inline constexpr std::uint32_t interface_version = 1;

/// What a plug-in's class is constructed from. Each cache that uses it gets its own instance.
struct Setup {
    std::uint32_t sets; ///< these three are 0 for a predictor
    std::uint32_t ways;
    std::uint64_t line_bytes;
    std::uint64_t seed;
    /// The values of its keys, in the order of `STRATA_PLUGIN`. Valid during construction.
    const std::uint64_t* settings;
};

enum class Kind : std::uint32_t { fetch, load, store, prefetch, write_back };

struct Access {
    std::uint64_t address;     ///< for a replacement policy, the start of the line
    std::uint64_t instruction; ///< the PC; 0 if the trace does not give it
    Kind kind;

    /// The usual name for `instruction`.
    std::uint64_t pc() const { return instruction; }
};

class Replacement {
public:
    virtual ~Replacement() = default;

    virtual void on_hit(std::uint32_t set, std::uint32_t way, const Access& access) = 0;
    virtual void on_fill(std::uint32_t set, std::uint32_t way, const Access& access) = 0;
    /// The cache calls this only for a full set, right before the `on_fill` of the way that it
    /// returns.
    virtual std::uint32_t victim(std::uint32_t set) = 0;
};

class Prefetches {
public:
    /// Asks for the line that holds `address`.
    virtual void fetch(std::uint64_t address) = 0;

protected:
    ~Prefetches() = default;
};

class Prefetcher {
public:
    virtual ~Prefetcher() = default;

    /// The cache calls this for every access but write-backs. `first_use` marks the first access to
    /// a prefetched line.
    virtual void on_access(const Access& access, bool hit, bool first_use, Prefetches& out) = 0;
};

class Predictor {
public:
    virtual ~Predictor() = default;

    /// Each call is followed by `train` for the same branch.
    virtual bool predict(std::uint64_t address) = 0;
    virtual void train(std::uint64_t address, bool taken) = 0;
    virtual std::uint64_t storage_bits() const { return 0; }
};

/// A whole-number key: `CACHE.name`, or `branch.name` for a predictor.
struct Key {
    const char* name;
    std::uint64_t fallback;
    const char* description;
};

inline constexpr unsigned most_keys = 16;

/// Just one of the three makers is set.
struct Description {
    Replacement* (*make_replacement)(const Setup&);
    Prefetcher* (*make_prefetcher)(const Setup&);
    Predictor* (*make_predictor)(const Setup&);
    const char* name;
    const char* summary;
    Key keys[most_keys];
};

template <class Base, class Class>
constexpr auto maker() -> Base* (*)(const Setup&) {
    static_assert(std::is_base_of_v<Replacement, Class> + std::is_base_of_v<Prefetcher, Class> +
                          std::is_base_of_v<Predictor, Class> ==
                      1,
                  "a plug-in derives from one of Replacement, Prefetcher and Predictor");
    if constexpr (std::is_base_of_v<Base, Class>) {
        return [](const Setup& setup) -> Base* { return new Class(setup); };
    } else {
        return nullptr;
    }
}

} // namespace strata::plugin

/// Ends a plug-in's file: `STRATA_PLUGIN(Class, "name", "summary", {{"key", 4, "meaning"}})`.
#define STRATA_PLUGIN(Class, ...)                                                                  \
    extern "C" [[gnu::visibility("default")]] const std::uint32_t strata_plugin_version =          \
        strata::plugin::interface_version;                                                         \
    extern "C" [[gnu::visibility("default")]] const strata::plugin::Description strata_plugin{     \
        strata::plugin::maker<strata::plugin::Replacement, Class>(),                               \
        strata::plugin::maker<strata::plugin::Prefetcher, Class>(),                                \
        strata::plugin::maker<strata::plugin::Predictor, Class>(), __VA_ARGS__};
