#include <strata/memory/prefetchers/dinero_fetch.hpp>

namespace strata::prefetchers {

PrefetcherPolicy tagged_policy() {
    return {
        "tagged",
        "Dinero's: one sub-block ahead after a read that misses, or is the first to use a prefetch",
        DineroFetch::configure<DineroFetch::Rule::tagged>};
}

} // namespace strata::prefetchers
