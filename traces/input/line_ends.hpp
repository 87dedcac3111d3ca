/// Finds all the line feeds in a stretch of text at once.
#pragma once

#include <strata/traces/input/byte_source.hpp>

#include <array>

namespace strata {

/// Once the line ends are known, parsing a line does not depend on the line before, so the host
/// processor can overlap several lines.
class LineEnds {
public:
    static constexpr std::size_t step = 64;
    static constexpr std::size_t longest = 4096;

    /// Returns the offsets of the line feeds in `text`, which has at most `longest` bytes. A last
    /// part shorter than `step` is not searched. The offsets are valid until the next call.
    std::span<const std::uint16_t> find(Bytes text);

private:
    std::array<std::uint16_t, longest + step> offsets_{};
};

} // namespace strata
