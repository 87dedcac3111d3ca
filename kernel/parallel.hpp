/// Independent pieces of work on all cores, with results that do not depend on how many there are.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <vector>

namespace strata {

/// Returns `wanted`, or for 0 the number of cores that this process may use.
unsigned thread_count(std::uint64_t wanted);

/// Calls `work` for each number below `count`, on the caller's thread and others. If a call throws,
/// no more are begun, and the exception of the lowest number is rethrown.
void in_parallel(std::size_t count, unsigned threads, const std::function<void(std::size_t)>& work);

/// Makes an item for each number from `first` up to `end` in parallel, and hands them to `use` in
/// order, on the caller's thread, until that returns false. Only a few items are kept at a time.
template <class Item, class Make, class Use>
void in_order(std::uint64_t first, std::uint64_t end, unsigned threads, Make make, Use use) {
    const std::uint64_t round = std::uint64_t{64} * thread_count(threads);
    for (; first < end; first += round) {
        std::vector<Item> items(std::min(round, end - first));
        in_parallel(items.size(), threads, [&](std::size_t i) { items[i] = make(first + i); });
        if (!std::all_of(items.begin(), items.end(), use)) {
            return;
        }
    }
}

} // namespace strata
