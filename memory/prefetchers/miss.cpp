#include <strata/memory/prefetchers/dinero_fetch.hpp>

namespace strata::prefetchers {

PrefetcherPolicy miss_policy() {
    return {"miss", "Dinero's: one sub-block ahead after a read that misses",
            DineroFetch::configure<DineroFetch::Rule::miss>};
}

} // namespace strata::prefetchers
