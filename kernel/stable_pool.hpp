/// A pool of items that point at each other, and so must keep their addresses.
#pragma once

#include <deque>
#include <vector>

namespace strata {

/// A pool grows to the most items that are ever in use at once.
template <class T>
class StablePool {
public:
    /// The item is as its last user left it.
    T& acquire() {
        if (free_.empty()) [[unlikely]] {
            return items_.emplace_back();
        }
        T& item = *free_.back();
        free_.pop_back();
        return item;
    }

    void release(T& item) { free_.push_back(&item); }

    /// Every item, whether it is in use or free.
    const std::deque<T>& all() const { return items_; }

private:
    std::deque<T> items_;
    std::vector<T*> free_;
};

} // namespace strata
