/// Compares sixteen bytes with one value at once.
#pragma once

#include <cstdint>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace strata {

inline constexpr unsigned match_width = 16;

/// Bit i is set if `bytes[i] == value`.
inline unsigned match_bytes_plainly(const std::uint8_t* bytes, std::uint8_t value) {
    unsigned matches = 0;
    for (unsigned i = 0; i < match_width; ++i) {
        matches |= (bytes[i] == value ? 1U : 0U) << i;
    }
    return matches;
}

/// SSE2 is part of every x86-64 processor, so one binary serves them all.
inline unsigned match_bytes(const std::uint8_t* bytes, std::uint8_t value) {
#if defined(__SSE2__)
    const __m128i lanes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes));
    const auto spread = static_cast<int>(value * 0x01010101U);
    return static_cast<unsigned>(_mm_movemask_epi8(_mm_cmpeq_epi8(lanes, _mm_set1_epi32(spread))));
#else
    return match_bytes_plainly(bytes, value);
#endif
}

} // namespace strata
