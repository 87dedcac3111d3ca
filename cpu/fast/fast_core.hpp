/// The fast out-of-order core: fetch, decode, issue, execute, complete and graduate (commit).
#pragma once

#include <strata/cpu/core.hpp>

namespace strata {

std::unique_ptr<Core> make_fast_core(const CoreConfig& config, RegisterRoles roles,
                                     Hierarchy& hierarchy, TickQueue& events,
                                     Statistics& statistics, PipelineObserver* observer);

} // namespace strata
