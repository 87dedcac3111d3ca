/// Emits x86-64 machine code for threaded-code steps.
#pragma once

#include <strata/frontend/riscv/quick_steps.hpp>

namespace strata::riscv {

inline constexpr std::size_t longest_x86_step = 128; ///< in bytes

/// Writes code for whole blocks, points their steps at it, and returns its size.
std::size_t write_x86_steps(std::span<Step> steps, std::span<const Decoded> decoded,
                            std::span<std::uint8_t> out);

} // namespace strata::riscv
