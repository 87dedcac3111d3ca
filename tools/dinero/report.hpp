/// The counts of a hierarchy in the layout that Dinero IV's users parse.
#pragma once

#include <strata/memory/counting/counting_hierarchy.hpp>
#include <strata/tools/dinero/options.hpp>

namespace strata::dinero {

std::string report(const Options& options, const CountingHierarchy& hierarchy);

} // namespace strata::dinero
