/// The settings of a counting (untimed) hierarchy, with the rules on which other simulators differ.
#pragma once

#include <strata/memory/cache/cache_layout.hpp>

namespace strata {

struct CountingRules {
    bool fetches = true;           ///< instruction fetches are counted
    bool sizes = true;             ///< references have sizes, and so may straddle lines
    bool modify_is_read = false;   ///< a modify is one read, not a read and then a write
    bool whole_references = false; ///< a reference is one access at each level; nothing is dirty
    bool write_back_first = false; ///< a victim is written back before the fetch that evicts it
    bool whole_writes_fetch = false;
    /// A dirty line that is back-invalidated goes straight to memory.
    bool invalidated_to_memory = false;
    bool final_flush = false;
    /// As in Dinero IV, the miss classifier forgets only part of an invalidated line's history.
    bool partial_forgetting = false;
};

struct CountingConfig : CacheLayout {
    CountingRules rules;
    std::uint32_t memory_latency = 0;
    bool paging = false; ///< the only cache stands for the page frames of a memory

    /// The line size of the first data cache, as a number of bits.
    unsigned line_bits() const {
        return data_path.empty() ? 6 : caches[data_path[0]].geometry.line_bits;
    }

    static CountingConfig read(Parameters& parameters, const CachePolicies& policies = {});
};

} // namespace strata
