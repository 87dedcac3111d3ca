/// The swap space, which holds the pages that have no frame.
#pragma once

#include <strata/kernel/event_queue.hpp>

namespace strata {

class BackingStore {
public:
    virtual ~BackingStore() = default;

    /// Starts to move one page at the kernel's present time; a later event calls `done`. Slots are
    /// numbered from 0. Throws `Error` for one that lies beyond the store's end.
    virtual void transfer(std::uint64_t slot, bool write, Action done) = 0;
};

} // namespace strata
