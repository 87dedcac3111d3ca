#include <strata/system/machine/machine.hpp>
#include <strata/system/sampling/blend.hpp>

namespace strata {

std::vector<Statistic> Blend::scaled_to(std::uint64_t instructions) const {
    return core_first(merge_.scaled_to("core.instructions", instructions));
}

} // namespace strata
