/// The settings of a hierarchy that is only counted, with the rules on which tools differ.
#pragma once

#include <strata/memory/cache/cache_layout.hpp>

namespace strata {

struct CountingRules {
    bool fetches = true;           ///< instruction fetches are counted
    bool sizes = true;             ///< without them, nothing straddles two lines
    bool modify_is_read = false;   ///< and not a read and then a write
    bool whole_references = false; ///< one access a level, passed down as it is; nothing is dirty
    bool write_back_first = false; ///< before the fetch that displaces the line
    bool whole_writes_fetch = false;
    bool invalidated_to_memory =
        false; ///< a dirty copy that inclusion removes skips the levels between
    bool final_flush = false;
    bool partial_forgetting = false; ///< Dinero's, of an invalidated line's history
};

struct CountingConfig : CacheLayout {
    CountingRules rules;
    std::uint32_t memory_latency = 0;
    bool paging = false; ///< the one cache is a memory's frames

    /// Of the first level that data meets.
    unsigned line_bits() const {
        return data_path.empty() ? 6 : caches[data_path[0]].geometry.line_bits;
    }

    static CountingConfig read(Parameters& parameters, const CachePolicies& policies = {});
};

} // namespace strata
