/// The screen that a queue or a network ends with.
#pragma once

#include <strata/experiments/models/network_model.hpp>

namespace strata {

std::string summarize_network(const NetworkModel& model, const Result& result);

} // namespace strata
