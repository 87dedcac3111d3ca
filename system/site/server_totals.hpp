/// The running totals from which the statistics of a tier's servers are made.
#pragma once

#include <strata/kernel/analysis/measures.hpp>

#include <array>
#include <deque>

namespace strata::site {

/// An `Item` has `total(part)` for each part below `Item::part_count`, and `used()`, which is false
/// while all of those are 0.
template <class Item>
class ServerTotals {
public:
    ServerTotals(const Simulation& sim, const std::deque<Item>& items) : sim_(sim), items_(items) {}

    /// One part of the totals of `item`, or if that is null, its sum over all the items.
    Measures::Total of(const Item* item, std::size_t part) const {
        if (item != nullptr) {
            return [item, part] { return item->total(part); };
        }
        return [this, part] { return sum(part); };
    }

    /// Many sums are read between two events, so one pass over the items makes them all.
    double sum(std::size_t part) const {
        if (const std::pair now(sim_.events_run(), sim_.now()); now != summed_at_) {
            summed_at_ = now;
            sums_ = {};
            for (const Item& item : items_) {
                for (std::size_t i = 0; i < Item::part_count && item.used(); ++i) {
                    sums_[i] += item.total(i);
                }
            }
        }
        return sums_[part];
    }

private:
    const Simulation& sim_;
    const std::deque<Item>& items_;
    mutable std::pair<std::uint64_t, Time> summed_at_;
    mutable std::array<double, Item::part_count> sums_{};
};

} // namespace strata::site
