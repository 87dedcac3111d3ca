#include <strata/memory/prefetchers/prefetcher.hpp>

namespace strata::prefetchers {

PrefetcherPolicy none_policy() {
    return {"none", "fetches only on demand",
            [](Parameters&, const std::string&) { return MakePrefetcher(); }};
}

} // namespace strata::prefetchers
