/// The things that hold an instruction up, which are the parts of the CPI stack.
#pragma once

#include <strata/memory/level.hpp>

namespace strata {

enum class Cause : std::uint8_t {
    instruction_supply,
    branches,
    dependences,
    units,
    window,
    store_queue,
    translation,
    disk,
    /// This is for a load that does not yet know which level will supply its data.
    unanswered,
    first_level,
};

inline Cause cause_of(LevelId level) {
    return static_cast<Cause>(static_cast<unsigned>(Cause::first_level) + level);
}

} // namespace strata
