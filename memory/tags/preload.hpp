/// A hint to the host's own caches.
#pragma once

namespace strata {

inline void preload(const void* address) {
    __builtin_prefetch(address);
    // GCC otherwise finds that a function of only such hints has no effect, and drops its calls.
    asm volatile("");
}

} // namespace strata
