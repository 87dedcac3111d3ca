/// Reads the two tables of a deadlock model: its first state, and its steps.
#pragma once

#include <strata/system/os/deadlock_spec.hpp>

namespace strata::os {

/// Each function takes the value of its key, and a `spec` whose resources have been read. Both
/// throw `Error`.
void read_state_table(ModelSource& source, const std::string& value, DeadlockSpec& spec);
void read_step_table(ModelSource& source, const std::string& value, DeadlockSpec& spec);

} // namespace strata::os
