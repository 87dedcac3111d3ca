/// Why a level of the hierarchy is accessed.
#pragma once

#include <cstdint>

namespace strata {

enum class AccessKind : std::uint8_t {
    fetch,
    load,
    walk,      ///< a read of a page-table entry
    ownership, ///< a read for ownership (RFO): the level above is going to write the line
    prefetch,
    eviction, ///< a clean line on its way into an exclusive level
    store,
    write_back,
};

/// Whether the access is a line evicted from above, which needs no answer.
inline bool is_victim(AccessKind kind) {
    return kind == AccessKind::eviction || kind == AccessKind::write_back;
}

inline bool is_write(AccessKind kind) {
    return kind >= AccessKind::store;
}

} // namespace strata
