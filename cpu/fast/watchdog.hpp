/// Explains a pipeline that has stopped.
#pragma once

#include <strata/cpu/fast/window.hpp>

namespace strata {

/// Throws an `Error` that names the oldest instruction and what it waits for. `for_good` says that
/// the pipeline is deadlocked; otherwise the wait has only outlasted `core.watchdog`.
[[noreturn]] void report_stuck(const CoreConfig& config, const Window& window, Tick now,
                               bool for_good);

} // namespace strata
