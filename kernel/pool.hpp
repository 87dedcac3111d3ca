/// Numbered slots for things in flight, so that an event can name one by an integer.
#pragma once

#include <cstdint>
#include <vector>

namespace strata {

/// A pool grows to the most items that are ever in use at once. `acquire` invalidates references to
/// items.
template <class T>
class Pool {
public:
    /// The item is as its last user left it, so that its buffers are used again.
    std::uint32_t acquire() {
        if (free_.empty()) {
            items_.emplace_back();
            return static_cast<std::uint32_t>(items_.size() - 1);
        }
        const std::uint32_t index = free_.back();
        free_.pop_back();
        return index;
    }

    void release(std::uint64_t index) { free_.push_back(static_cast<std::uint32_t>(index)); }

    T& operator[](std::uint64_t index) { return items_[index]; }
    const T& operator[](std::uint64_t index) const { return items_[index]; }

    std::size_t in_use() const { return items_.size() - free_.size(); }

private:
    std::vector<T> items_;
    std::vector<std::uint32_t> free_;
};

} // namespace strata
