/// The fast path for parsing a text line: it reads straight from a buffer, with no bounds checks.
#pragma once

#include <strata/traces/input/byte_source.hpp>

#include <bit>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace strata {

/// A false result from any member is no error: it means that the line needs the general reader.
class Scanner {
public:
    /// This many bytes must be readable from the start of a line. No format's fast path reads
    /// further.
    static constexpr std::size_t reach = 96;

    explicit Scanner(const std::uint8_t* line) : next_(line) {}

    std::uint8_t take() { return *next_++; }
    bool take(std::uint8_t wanted) { return take() == wanted; }
    bool blank() {
        const std::uint8_t byte = take();
        return byte == ' ' || byte == '\t';
    }

    /// Whether nothing but a carriage return is left before this line feed.
    bool ends_at(const std::uint8_t* line_feed) const {
        return next_ == line_feed || (next_ + 1 == line_feed && *next_ == '\r');
    }

    /// Reads up to 16 hexadecimal digits, with or without "0x". If there are more, the next read
    /// fails.
    bool hex(std::uint64_t& value) {
        if (load_little<std::uint16_t>(next_) == ('0' | 'x' << 8)) {
            next_ += 2;
        }
#if defined(__SSE2__)
        // Sixteen bytes are classified and converted at once, so the length costs no branch.
        const auto all = [](int byte) { return _mm_set1_epi8(static_cast<char>(byte)); };
        const auto within = [&](__m128i bytes, int first, int count) {
            return _mm_cmpgt_epi8(all(count - 128), _mm_add_epi8(bytes, all(128 - first)));
        };
        const __m128i text = _mm_loadu_si128(reinterpret_cast<const __m128i*>(next_));
        const __m128i letters = within(_mm_or_si128(text, all(0x20)), 'a', 6);
        const int valid = _mm_movemask_epi8(_mm_or_si128(letters, within(text, '0', 10)));
        const auto length = static_cast<unsigned>(__builtin_ctz(~static_cast<unsigned>(valid)));
        const __m128i digits =
            _mm_add_epi8(_mm_and_si128(text, all(15)), _mm_and_si128(letters, all(9)));
        const __m128i pairs = _mm_srli_epi16(_mm_mullo_epi16(digits, _mm_set1_epi16(0x1001)), 8);
        const auto packed =
            static_cast<std::uint64_t>(_mm_cvtsi128_si64(_mm_packus_epi16(pairs, pairs)));
        value = __builtin_bswap64(packed) >> (64 - 4 * length) % 64;
        next_ += length;
        return length > 0;
#else
        const std::uint8_t* const first = next_;
        for (value = 0; next_ < first + 16 && digit(*next_) < 16; ++next_) {
            value = value << 4 | digit(*next_);
        }
        return next_ != first;
#endif
    }

    /// Reads up to `Digits` digits in base 10 or 16, one at a time, which suits short numbers.
    template <unsigned Base, unsigned Digits, class Integer>
    bool number(Integer& value) {
        value = digit(take());
        if (value >= Base) {
            return false;
        }
        for (unsigned count = 1; count < Digits && digit(*next_) < Base; ++count) {
            value = value * Base + digit(take());
        }
        return true;
    }

private:
    static unsigned digit(unsigned byte) {
        if (byte <= '9') {
            return byte - '0'; // wraps to a large number for what comes before '0'
        }
        return (byte | 0x20) >= 'a' ? (byte | 0x20) - 'a' + 10 : 16;
    }

    const std::uint8_t* next_;
};

} // namespace strata
