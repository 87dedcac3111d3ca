#include <strata/memory/prefetchers/dinero_fetch.hpp>

namespace strata::prefetchers {

PrefetcherPolicy load_forward_policy() {
    return {"load_forward", "Dinero's: one sub-block ahead after every read, within its line",
            DineroFetch::configure<DineroFetch::Rule::load_forward>};
}

} // namespace strata::prefetchers
