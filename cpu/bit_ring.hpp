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

    /// Offers the positions of set bits below `end` to `take`, in order, until `most` are taken.
    /// Those are cleared, and counted. No bit is set below `first`.
    template <class Take>
    std::uint32_t take_oldest(std::uint64_t first, std::uint64_t end, std::uint32_t most,
                              Take take) {
        std::uint32_t taken = 0;
        for (std::uint64_t base = first - first % word_bits; base < end; base += word_bits) {
            std::uint64_t& word = words_[base / word_bits];
            const std::uint64_t beyond =
                end - base < word_bits ? ~std::uint64_t{0} << end % word_bits : 0;
            for (std::uint64_t rest = word & ~beyond; rest != 0;) {
                const std::uint64_t lowest = rest & -rest;
                const Choice choice = take(base + static_cast<unsigned>(std::countr_zero(rest)));
                rest ^= lowest;
                if (choice == Choice::take) [[likely]] {
                    word ^= lowest;
                    if (++taken == most) {
                        return taken;
                    }
                } else if (choice == Choice::stop) {
                    return taken;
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
