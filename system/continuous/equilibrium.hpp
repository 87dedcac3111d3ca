/// Static equilibrium: the values at which every equation holds and nothing changes.
#pragma once

#include <strata/system/continuous/spec.hpp>

namespace strata::continuous {

/// Adds the unknowns, and reads their first guesses. Throws `Error`.
void arrange_equilibrium(Spec& spec, Parameters& parameters);

struct Equilibrium {
    std::vector<double> values; ///< by slot
    std::uint64_t iterations = 0;
    bool isolated = true;     ///< whether no other equilibrium lies next to it
    bool interrupted = false; ///< whether the search was stopped, so that the values mean nothing
};

/// Finds an equilibrium by Newton's method. Throws `Error` if there is none to be found.
Equilibrium find_equilibrium(const Spec& spec, const Control& control);

} // namespace strata::continuous
