/// A continuous or hybrid model's run as text.
#pragma once

#include <strata/experiments/models/kinds/continuous.hpp>

namespace strata::continuous {

std::string summarize(const models::ContinuousDetails& model, const Result& result);

} // namespace strata::continuous
