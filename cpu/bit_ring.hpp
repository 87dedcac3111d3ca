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

    /// Sets the bit at `position + i` for each bit i of `bits`.
    void set_many(std::uint64_t position, std::uint64_t bits) {
        const unsigned shift = position % word_bits;
        words_[position / word_bits] |= bits << shift;
        words_[position / word_bits + 1] |= bits >> 1 >> (word_bits - 1 - shift);
    }

    /// Offers the positions of set bits below `end` to `take`, in order, until `most` are taken.
    /// Those are cleared, and counted. No bit is set below `first`.
    template <class Take>
    std::uint32_t take_oldest(std::uint64_t first, std::uint64_t end, std::uint32_t most,
                              Take take) {
        std::uint32_t taken = 0;
        for (std::uint64_t base = first - first % word_bits; base < end; base += word_bits) {
            std::uint64_t& word = words_[base / word_bits];
            for (std::uint64_t rest = word; rest != 0; rest &= rest - 1) {
                const std::uint64_t position = base + static_cast<unsigned>(std::countr_zero(rest));
                if (position >= end) {
                    return taken;
                }
                if (take(position)) {
                    word ^= rest & -rest;
                    if (++taken == most) {
                        return taken;
                    }
                }
            }
        }
        return taken;
    }

private:
    static std::uint64_t bit(std::uint64_t position) {
        return std::uint64_t{1} << position % word_bits;
    }

    Ring<std::uint64_t> words_;
};

} // namespace strata
