#include <strata/memory/prefetchers/dinero_fetch.hpp>

namespace strata::prefetchers {

PrefetcherPolicy sub_block_policy() {
    return {"sub_block",
            "Dinero's: one sub-block ahead after every read, wrapping round within its line",
            DineroFetch::configure<DineroFetch::Rule::sub_block>};
}

} // namespace strata::prefetchers
