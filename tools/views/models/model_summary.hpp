/// Chooses the text summary for a model's run.
#pragma once

#include <strata/experiments/models/prepared_model.hpp>

namespace strata {

/// A kind of model that has no summary of its own gets a table of all its statistics.
std::string summarize_model(const PreparedModel& model, const Result& result);

} // namespace strata
