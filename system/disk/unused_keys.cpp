#include <strata/system/disk/unused_keys.hpp>

#include <algorithm>

namespace strata {
namespace {

/// The layer in which the user set `key`, or -1: the last layer from which it would be warned of.
int user_layer_of(const Parameters& parameters, const std::string& key) {
    if (!parameters.has(key)) {
        return -1;
    }
    Parameters marked = parameters;
    marked.note_unused(key, {});
    int layer = parameters.layer();
    while (layer >= 0 &&
           marked.unused_warnings(layer).size() == parameters.unused_warnings(layer).size()) {
        --layer;
    }
    return layer;
}

} // namespace

void note_unused_keys(Parameters& parameters, const std::vector<std::string>& keys,
                      const std::vector<std::string>& causes, const std::string& reason) {
    int cause_layer = -1;
    if (std::ranges::any_of(keys, [&](const std::string& key) { return parameters.has(key); })) {
        for (const std::string& cause : causes) {
            cause_layer = std::max(cause_layer, user_layer_of(parameters, cause));
        }
    }
    for (const std::string& key : keys) {
        if (const int layer = user_layer_of(parameters, key); layer < 0 || layer >= cause_layer) {
            parameters.note_unused(key, reason);
        }
    }
}

} // namespace strata
