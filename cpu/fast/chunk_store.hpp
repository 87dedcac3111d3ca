/// Room for things of which each instruction in flight may have many, but mostly has one or none.
#pragma once

#include <strata/cpu/fast/window.hpp>

namespace strata {

/// Each chunk of the window has a region that holds its worst case, and fills it from the start.
/// Only those starts are ever touched, so they stay in the host's cache, as a ring would not.
template <class Item, std::size_t MostEach>
class ChunkStore {
public:
    explicit ChunkStore(const Window& window)
        : chunks_(window.slots.capacity() / Window::chunk),
          items_(std::make_unique_for_overwrite<Item[]>(chunks_ * region)) {}

    /// Where the items of the instructions from `first` on go. The caller moves it as it writes.
    Item*& cursor(Sequence first) {
        if (first % Window::chunk == 0) {
            next_ = &items_[(first / Window::chunk & (chunks_ - 1)) * region];
        }
        return next_;
    }

    /// The cursor as it stands.
    Item*& cursor() { return next_; }

    std::uint32_t index_of(const Item* item) const {
        return static_cast<std::uint32_t>(item - items_.get());
    }
    const Item& operator[](std::uint32_t index) const { return items_[index]; }

private:
    // The odd part keeps the starts from sharing sets of that cache.
    static constexpr std::size_t region = Window::chunk * MostEach + 52;

    std::size_t chunks_;
    std::unique_ptr<Item[]> items_;
    Item* next_ = nullptr;
};

} // namespace strata
