/// Storage for an instruction's loads or wakeup links, of which it may have many but mostly has one
/// or none.
#pragma once

#include <strata/cpu/fast/window.hpp>

namespace strata {

/// Each chunk of the window has a region that is large enough for its worst case, and fills it from
/// the start. Mostly only the starts of the regions are touched, so they stay in the host's cache,
/// which a ring buffer would not.
template <class Item, std::size_t MostEach>
class ChunkStore {
public:
    explicit ChunkStore(const Window& window)
        : chunks_(window.slots.capacity() / Window::chunk),
          items_(std::make_unique_for_overwrite<Item[]>(chunks_ * region)) {}

    /// The place for the items of the instructions from `first` on. The caller advances this cursor
    /// as it writes.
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
    // The padding keeps the regions' starts from mapping to the same sets of the host's cache.
    static constexpr std::size_t region = Window::chunk * MostEach + 52;

    std::size_t chunks_;
    std::unique_ptr<Item[]> items_;
    Item* next_ = nullptr;
};

} // namespace strata
