#include <strata/traces/input/line_ends.hpp>

#include <bit>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace strata {
namespace {

[[gnu::always_inline]] inline std::uint64_t line_feeds_in(const std::uint8_t* bytes) {
    std::uint64_t found = 0;
#if defined(__SSE2__)
    for (unsigned at = 0; at < LineEnds::step; at += 16) {
        const __m128i text = _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes + at));
        const int matches = _mm_movemask_epi8(_mm_cmpeq_epi8(text, _mm_set1_epi8('\n')));
        found |= static_cast<std::uint64_t>(matches) << at;
    }
#else
    for (unsigned at = 0; at < LineEnds::step; ++at) {
        found |= std::uint64_t{bytes[at] == '\n'} << at;
    }
#endif
    return found;
}

[[gnu::always_inline]] inline std::uint16_t* list_ends(Bytes text, std::uint16_t* out) {
    constexpr int unrolled_offsets = 9;
    for (std::size_t at = 0; at + LineEnds::step <= text.size(); at += LineEnds::step) {
        std::uint64_t feeds = line_feeds_in(text.data() + at);
        std::uint16_t* next = out;
        out += std::popcount(feeds);
        // The loop writes a fixed number of offsets, even if there are fewer, to save a
        // hard-to-predict branch.
        do {
            for (int i = 0; i < unrolled_offsets; ++i, feeds &= feeds - 1) {
                *next++ = static_cast<std::uint16_t>(at + std::countr_zero(feeds));
            }
        } while (feeds != 0);
    }
    return out;
}

#if defined(__x86_64__)
[[gnu::target("bmi,popcnt")]] std::uint16_t* list_ends_with_bmi(Bytes text, std::uint16_t* out) {
    return list_ends(text, out);
}
#endif

} // namespace

std::span<const std::uint16_t> LineEnds::find(Bytes text) {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("bmi") && __builtin_cpu_supports("popcnt")) {
        return {offsets_.data(), list_ends_with_bmi(text, offsets_.data())};
    }
#endif
    return {offsets_.data(), list_ends(text, offsets_.data())};
}

} // namespace strata
