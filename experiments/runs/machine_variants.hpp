/// The changes to a machine that a what-if tries.
#pragma once

#include <strata/system/sampling/sample_plan.hpp>

namespace strata::experiments {

struct MachineVariant {
    std::string change; ///< "perfect l2"
    RunConfig config;
};

/// Perfect prediction, each cache perfect in turn, a doubled window and a doubled width.
std::vector<MachineVariant> variants_of(const RunConfig& config);

} // namespace strata::experiments
