#include <strata/system/disk/unused_keys.hpp>

#include <algorithm>

namespace strata {

void note_unused_keys(Parameters& parameters, const std::vector<std::string>& keys,
                      const std::vector<std::string>& causes, const std::string& reason) {
    int cause_layer = -1;
    for (const std::string& cause : causes) {
        cause_layer = std::max(cause_layer, parameters.user_layer_of(cause));
    }
    for (const std::string& key : keys) {
        if (const int layer = parameters.user_layer_of(key); layer < 0 || layer >= cause_layer) {
            parameters.note_unused(key, reason);
        }
    }
}

} // namespace strata
