/// The shape of a set-associative store, and how addresses map onto it.
#pragma once

#include <strata/kernel/parameters.hpp>
#include <strata/traces/records.hpp>

namespace strata {

/// An address without its offset in the line.
enum class Block : std::uint64_t {};

using SetIndex = std::uint32_t;
using Way = std::uint32_t;

struct Geometry {
    static constexpr std::uint32_t most_lines = std::uint32_t{1} << 24;

    std::uint32_t sets = 1; ///< need not be a power of two
    std::uint32_t ways = 1;
    unsigned line_bits = 0;

    std::size_t lines() const { return std::size_t{sets} * ways; }
    std::uint64_t line_bytes() const { return std::uint64_t{1} << line_bits; }
    std::uint64_t bytes() const { return lines() << line_bits; }

    /// Numbers the lines from 0, set by set.
    std::size_t index(SetIndex set, Way way) const { return std::size_t{set} * ways + way; }

    Block block_of(Address address) const { return Block{address >> line_bits}; }
    Address address_of(Block block) const { return static_cast<Address>(block) << line_bits; }

    SetIndex set_of(Block block) const {
        const auto number = static_cast<std::uint64_t>(block);
        return static_cast<SetIndex>((sets & (sets - 1)) == 0 ? number & (sets - 1)
                                                              : number % sets);
    }
};

inline constexpr Range any_line{.least = 1, .most = 65536, .power_of_two = true};

/// Reads `section.size`, `.ways` and `.line`. The geometry has no sets if the size is 0.
Geometry read_cache_geometry(Parameters& parameters, const std::string& section,
                             const Geometry& fallback);

/// Reads `section.entries` and `.ways`, for a table that is not measured in bytes, such as a TLB or
/// a BTB. If `least_entries` allows a size of 0, that geometry has no sets.
Geometry read_table_geometry(Parameters& parameters, const std::string& section,
                             const Geometry& fallback, const std::string& what,
                             std::uint32_t least_entries = 1);

} // namespace strata
