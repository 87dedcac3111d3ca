/// Classifies misses as compulsory, capacity or conflict misses (the three Cs).
#pragma once

#include <strata/memory/counting/counts.hpp>
#include <strata/memory/tags/tag_store.hpp>

#include <unordered_map>

namespace strata {

/// One bit for each sub-block of a line.
using SubBlocks = std::uint32_t;

/// A fully associative shadow cache of the same capacity sees every access. A miss is a conflict
/// miss if the shadow hits, compulsory if its data was never touched, and otherwise a capacity
/// miss. The record of touched blocks grows with the trace's footprint.
class MissClassifier {
public:
    struct Classes {
        MissClass miss;
        MissClass line_miss;
    };

    /// The shadow has the cache's own policy if that is a plain one, and otherwise LRU.
    MissClassifier(const CacheConfig& config, bool plain_policy);

    /// The classes mean something only if the cache itself `missed`.
    Classes access(Block block, SubBlocks wanted, bool allocates, bool refreshes, bool missed);

    /// Drops a line from the shadow.
    void remove(Block block);
    void forget(Block block, SubBlocks sub_blocks);
    void forget_all();

private:
    TagStore shadow_;
    std::vector<SubBlocks> valid_;
    std::unordered_map<Block, SubBlocks> touched_;
};

} // namespace strata
