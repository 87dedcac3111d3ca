/// A data server's cache of whole objects, of any sizes.
#pragma once

#include <strata/kernel/chain.hpp>

#include <cstdint>
#include <unordered_map>

namespace strata::site {

/// The least recently used objects are evicted first.
class BufferCache {
public:
    explicit BufferCache(std::uint64_t capacity) : capacity_(capacity) {}

    /// Whether the object is cached. A hit makes it the most recently used.
    bool holds(std::uint64_t object) {
        const auto found = entries_.find(object);
        if (found != entries_.end()) {
            found->second.unlink();
            order_.push_back(found->second);
        }
        return found != entries_.end();
    }

    /// Puts an object in the cache, unless it is larger than the whole cache.
    void fill(std::uint64_t object, std::uint64_t bytes) {
        if (bytes > capacity_ || holds(object)) {
            return;
        }
        while (bytes > capacity_ - used_) {
            used_ -= order_.front().bytes;
            entries_.erase(std::uint64_t{order_.front().object});
        }
        used_ += bytes;
        Entry& entry = entries_[object];
        entry.object = object;
        entry.bytes = bytes;
        order_.push_back(entry);
    }

private:
    struct Entry : ChainLink {
        std::uint64_t object = 0;
        std::uint64_t bytes = 0;
    };

    std::uint64_t capacity_;
    std::uint64_t used_ = 0;
    std::unordered_map<std::uint64_t, Entry> entries_;
    Chain<Entry> order_;
};

} // namespace strata::site
