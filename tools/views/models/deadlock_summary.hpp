/// The text summary of a deadlock model.
#pragma once

#include <strata/experiments/models/kinds/deadlock.hpp>

namespace strata {

/// Of listed steps: the verdict, each step, and the safety or detection algorithm worked through.
std::string summarize_deadlock(const models::DeadlockDetails& model, const Result& result);

} // namespace strata
