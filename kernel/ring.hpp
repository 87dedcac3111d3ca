/// A circular buffer addressed by an ever-growing position.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

namespace strata {

/// A ring keeps the last `capacity()` positions; its owner tracks which of them are in use.
template <class T>
class Ring {
public:
    /// A copy of the ring's pointer and mask. A loop can keep a view in registers, whereas the
    /// compiler would have to reload the ring's own members after every store.
    struct View {
        T* items;
        std::uint32_t mask;

        T& operator[](std::uint64_t position) const { return items[position & mask]; }
    };

    explicit Ring(std::size_t least_capacity)
        : items_(std::bit_ceil(least_capacity)),
          mask_(static_cast<std::uint32_t>(items_.size() - 1)) {}

    T& operator[](std::uint64_t position) { return items_[position & mask_]; }
    const T& operator[](std::uint64_t position) const { return items_[position & mask_]; }

    View view() { return {items_.data(), mask_}; }

    /// Doubles a full ring whose oldest position is `first`.
    [[gnu::noinline]] void grow(std::uint64_t first) {
        Ring larger(2 * capacity());
        for (std::uint64_t position = first; position < first + capacity(); ++position) {
            larger[position] = (*this)[position];
        }
        *this = std::move(larger);
    }

    std::size_t capacity() const { return items_.size(); }

private:
    std::vector<T> items_;
    std::uint32_t mask_;
};

} // namespace strata
