/// What the summary of a Markov chain needs.
#pragma once

#include <strata/experiments/models/prepared_model.hpp>
#include <strata/queueing/markov.hpp>

namespace strata::models {

struct MarkovDetails {
    MarkovSimulator simulator;
    Findings long_run;
    std::uint64_t transient_paths = 0; ///< none if the chain has no horizon
};

} // namespace strata::models
