/// What the summary of a deadlock model needs.
#pragma once

#include <strata/experiments/models/prepared_model.hpp>
#include <strata/system/os/replay.hpp>

namespace strata::models {

struct DeadlockDetails {
    os::DeadlockSpec spec;
    std::optional<os::Replay> replay; ///< of listed steps
    Findings findings;                ///< of random jobs
};

} // namespace strata::models
