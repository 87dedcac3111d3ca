/// Finds what each equation defines, and the order in which to work them out.
#pragma once

#include <strata/system/continuous/spec.hpp>

namespace strata::continuous {

/// An order in which each item comes after those that it `needs`. If there is none, `on_loop` is
/// given items of which each needs the next and the last needs the first, and must throw.
std::vector<std::size_t>
topological_order(const std::vector<std::vector<std::size_t>>& needs,
                  const std::function<void(const std::vector<std::size_t>&)>& on_loop);

/// Prepares a run in time: adds the variables that the equations and events imply, reads their
/// initial values, and sorts the equations. Throws `Error`.
void arrange(Spec& spec, Parameters& parameters);

} // namespace strata::continuous
