/// The screen that the run of a Markov chain ends with.
#pragma once

#include <strata/experiments/models/kinds/markov.hpp>

namespace strata {

std::string summarize_markov(const models::MarkovDetails& model, const Result& result);

} // namespace strata
