/// A software prefetch into the caches of the host, the computer that runs the simulation.
#pragma once

namespace strata {

inline void preload(const void* address) {
    __builtin_prefetch(address);
    // GCC otherwise finds that a function of only such hints has no effect, and drops its calls.
    asm volatile("");
}

} // namespace strata
