/// What the summary of a continuous or hybrid model needs.
#pragma once

#include <strata/experiments/models/prepared_model.hpp>
#include <strata/experiments/models/trajectory.hpp>
#include <strata/system/continuous/equilibrium.hpp>

namespace strata::models {

struct ContinuousDetails {
    continuous::Spec spec;
    bool events = false;
    // A run leaves either the first, or the other two.
    std::optional<continuous::Equilibrium> equilibrium;
    Findings findings;
    std::optional<continuous::Recording> recording;
};

} // namespace strata::models
