/// Finds all the line feeds in a stretch of text at once.
#pragma once

#include <strata/traces/input/byte_source.hpp>

#include <array>

namespace strata {

/// With its end known, a line need not wait for the one before it to be parsed, and the processor
/// works on several at a time.
class LineEnds {
public:
    static constexpr std::size_t step = 64;
    static constexpr std::size_t longest = 4096;

    /// The offsets of the line feeds in the whole steps of `text`, which is at most `longest`.
    /// They are valid until the next call.
    std::span<const std::uint16_t> find(Bytes text);

private:
    std::array<std::uint16_t, longest + step> offsets_{};
};

} // namespace strata
