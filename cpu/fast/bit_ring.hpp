/// One bit for each instruction in flight.
#pragma once

#include <strata/kernel/ring.hpp>

namespace strata {

/// The ring is at least a word longer than what is in use, so no word holds both of its ends.
class BitRing {
public:
    static constexpr unsigned word_bits = 64;

    /// `capacity` is a power of two.
    explicit BitRing(std::size_t capacity) : words_(capacity / word_bits) {}

    bool test(std::uint64_t position) const {
        return (words_[position / word_bits] & bit(position)) != 0;
    }
    void set(std::uint64_t position) { words_[position / word_bits] |= bit(position); }
    void clear(std::uint64_t position) { words_[position / word_bits] &= ~bit(position); }

    void set_if(std::uint64_t position, bool condition) {
        words_[position / word_bits] |= std::uint64_t{condition} << position % word_bits;
    }

    /// Sets the bit at `position + i` for each bit i of `bits`. All lie in one word.
    void set_many(std::uint64_t position, std::uint64_t bits) {
        words_[position / word_bits] |= bits << position % word_bits;
    }

    enum class Choice { take, pass, stop };

    /// Calls `take` for each of `items` whose bit is set, oldest first and up to the position
    /// `end`, until `most` have been taken. Clears the bits of the items taken, and returns their
    /// number. No bit may be set below `first`.
    template <class Item, class Take>
    std::uint32_t take_oldest(Ring<Item>& items, std::uint64_t first, std::uint64_t end,
                              std::uint32_t most, Take take) {
        std::uint32_t left = most;
        for (std::uint64_t base = first - first % word_bits; base < end; base += word_bits) {
            std::uint64_t& word = words_[base / word_bits];
            if (word == 0) {
                continue;
            }
            Item* const row = &items[base];
            std::uint64_t rest = end - base < word_bits ? word & (bit(end) - 1) : word;
            word ^= rest; // the bits of items that are not taken are set again below
            for (; rest != 0; rest &= rest - 1) {
                const Choice choice = take(row[static_cast<unsigned>(std::countr_zero(rest))]);
                if (choice == Choice::take) [[likely]] {
                    if (--left == 0) {
                        word |= rest & (rest - 1);
                        return most;
                    }
                } else if (choice == Choice::pass) {
                    word |= rest & -rest;
                } else {
                    word |= rest;
                    return most - left;
                }
            }
        }
        return most - left;
    }

private:
    static std::uint64_t bit(std::uint64_t position) {
        return std::uint64_t{1} << position % word_bits;
    }

    Ring<std::uint64_t> words_;
};

} // namespace strata
