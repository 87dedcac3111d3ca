/// The names that ChampSim, gem5 and the textbooks have for a machine's keys.
#pragma once

#include <strata/kernel/parameters.hpp>

#include <span>

namespace strata {

struct KeyAlias {
    std::string_view name; ///< `CACHE` stands for any cache, TLB or other set-associative store
    std::string_view key;  ///< Strata's own, under which results record it
    std::string_view source;
};

std::span<const KeyAlias> key_aliases();

/// The key that `name` is an alias of, or else `name` itself.
std::string key_for(std::string_view name);

/// Renames every alias that was set to its key. A plug-in's keys keep their meaning, so an alias
/// that ends in one of `plugin_keys` is left alone. Throws `Error` if one layer sets both names.
void resolve_aliases(Parameters& parameters, const std::set<std::string>& plugin_keys);

} // namespace strata
