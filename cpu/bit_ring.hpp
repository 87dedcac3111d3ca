/// One bit for each instruction in flight, read sixty-four at a time from any position.
#pragma once

#include <strata/kernel/ring.hpp>

namespace strata {

class BitRing {
public:
    static constexpr unsigned word_bits = 64;

    /// `capacity` is a power of two, of at least two words.
    explicit BitRing(std::size_t capacity) : words_(capacity / word_bits) {}

    bool test(std::uint64_t position) const {
        return (words_[position / word_bits] >> position % word_bits & 1) != 0;
    }
    void set(std::uint64_t position) { set_if(position, true); }
    void set_if(std::uint64_t position, bool condition) {
        words_[position / word_bits] |= std::uint64_t{condition} << position % word_bits;
    }
    void clear(std::uint64_t position) {
        words_[position / word_bits] &= ~(std::uint64_t{1} << position % word_bits);
    }

    /// Bit i of the result is the one at `position + i`.
    std::uint64_t from(std::uint64_t position) const {
        const std::uint64_t word = position / word_bits;
        const unsigned shift = position % word_bits;
        return words_[word] >> shift | words_[word + 1] << 1 << (word_bits - 1 - shift);
    }

    /// As `from`, but without the bits at `end` and beyond. `end` lies after `position`.
    std::uint64_t between(std::uint64_t position, std::uint64_t end) const {
        const std::uint64_t length = std::min<std::uint64_t>(end - position, word_bits);
        return from(position) & ~std::uint64_t{0} >> (word_bits - length);
    }

private:
    Ring<std::uint64_t> words_;
};

} // namespace strata
