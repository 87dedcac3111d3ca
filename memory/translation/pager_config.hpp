/// The settings of a memory that cannot hold every page.
#pragma once

#include <strata/memory/replacement/replacement.hpp>

namespace strata {

struct PagerConfig {
    std::uint32_t frames = 0;
    unsigned page_bits = 12;
    MakeReplacement replacement;
    bool zero_fills = false; ///< a page that was never written out needs no read
};

} // namespace strata
