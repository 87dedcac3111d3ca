#include <strata/memory/prefetchers/dinero_fetch.hpp>

namespace strata::prefetchers {

PrefetcherPolicy always_policy() {
    return {"always", "Dinero's: one sub-block ahead after every read",
            DineroFetch::configure<DineroFetch::Rule::always>};
}

} // namespace strata::prefetchers
