#include <strata/cpu/core.hpp>
#include <strata/cpu/fast/fast_core.hpp>

namespace strata {

std::unique_ptr<Core> make_core(const CoreConfig& config, RegisterRoles roles, Hierarchy& hierarchy,
                                TickQueue& events, Statistics& statistics,
                                PipelineObserver* observer) {
    return make_fast_core(config, roles, hierarchy, events, statistics, observer);
}

} // namespace strata
