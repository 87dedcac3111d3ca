/// Why a level of the hierarchy is accessed.
#pragma once

#include <cstdint>

namespace strata {

enum class AccessKind : std::uint8_t {
    fetch,
    load,
    walk,      ///< a read of a page-table entry
    ownership, ///< a read of a line that the level above is going to write
    prefetch,
    eviction, ///< a clean line on its way into an exclusive level
    store,
    write_back,
};

/// Whether it brings a whole line from above, and needs no answer.
inline bool is_victim(AccessKind kind) {
    return kind == AccessKind::eviction || kind == AccessKind::write_back;
}

inline bool is_write(AccessKind kind) {
    return kind >= AccessKind::store;
}

} // namespace strata
