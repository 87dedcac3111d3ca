#include <strata/memory/translation/page_table.hpp>

namespace strata {

PageTable::Found PageTable::frame(Address address, std::uint16_t space) {
    return find_or_create({address >> config_.page_bits, space, 0});
}

PageTable::Found PageTable::entry(Address address, std::uint16_t space, unsigned level) {
    const std::uint64_t number = address >> bits_below(level);
    const std::uint64_t table = number >> (config_.page_bits - entry_bits);
    Found found = find_or_create(
        {config_.frame_per_entry ? number : table, space, static_cast<std::uint16_t>(level)});
    found.address |= offset(number << entry_bits);
    return found;
}

PageTable::Found PageTable::find_or_create(const Key& key) {
    const auto [place, created] = frames_.try_emplace(key);
    if (created) {
        place->second = shuffle(frames_.size() - 1) << config_.page_bits;
    }
    return {place->second, created};
}

/// A Feistel network permutes each run of 2^22 frame numbers, with no list of them to build.
std::uint64_t PageTable::shuffle(std::uint64_t count) const {
    constexpr unsigned half = 11;
    constexpr std::uint64_t mask = (std::uint64_t{1} << half) - 1;
    std::uint64_t left = count >> half & mask;
    std::uint64_t right = count & mask;
    for (std::uint64_t round = 1; round <= 4; ++round) {
        std::uint64_t mixed = (right + (round << half) + config_.seed * 0x9e3779b97f4a7c15);
        mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
        mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
        left ^= mixed >> (64 - half);
        std::swap(left, right);
    }
    return (count >> 2 * half << half | left) << half | right;
}

} // namespace strata
