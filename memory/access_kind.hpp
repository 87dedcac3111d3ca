/// Why a level of the hierarchy is accessed.
#pragma once

#include <cstdint>

namespace strata {

enum class AccessKind : std::uint8_t {
    fetch,
    load,
    walk,      ///< a read of a page-table entry
    ownership, ///< a read of a line that the level above is going to write
    store,
    write_back,
};

inline bool is_write(AccessKind kind) {
    return kind >= AccessKind::store;
}

} // namespace strata
