/// ChampSim's fixed-size records, in either of their layouts.
#pragma once

#include <strata/traces/format.hpp>

namespace strata {

namespace champsim {
inline constexpr Register stack_pointer = 6;
inline constexpr Register flags_register = 25;
inline constexpr Register instruction_pointer = 26;

inline constexpr std::size_t flags_at = 8;
inline constexpr std::size_t registers_at = 10;
inline constexpr std::size_t source_slots = 4;
inline constexpr std::size_t load_slots = 4;

inline bool has_valid_flags(const std::uint8_t* record) {
    return (record[flags_at] | record[flags_at + 1]) <= 1;
}
} // namespace champsim

/// A record is the address, two branch flags, the destination registers, four source registers,
/// padding up to `stores_at`, as many store addresses as destinations, and four load addresses.
struct ChampSimLayout {
    std::size_t record_size;
    std::size_t destinations;
    std::size_t stores_at;
};

Fit fit_champsim(const ChampSimLayout& layout, Bytes head, bool whole);
std::unique_ptr<RecordReader> open_champsim(const ChampSimLayout& layout, Input input);

} // namespace strata
