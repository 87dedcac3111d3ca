/// The text summary of a CPU-scheduling model.
#pragma once

#include <strata/experiments/models/kinds/scheduler.hpp>

namespace strata {

std::string summarize_scheduler(const models::SchedulerDetails& model, const Result& result);

} // namespace strata
