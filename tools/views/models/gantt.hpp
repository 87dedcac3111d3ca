/// A schedule as a Gantt chart in text.
#pragma once

#include <strata/experiments/results/result.hpp>
#include <strata/system/os/scheduler.hpp>

namespace strata {

/// With all the digits that a schedule's time has, and no more.
std::string format_instant(Time time);

/// Boxes as wide as their times where the labels allow, in lines that fit a screen.
std::string gantt_chart(const os::SchedulerSpec& spec, const os::Schedule& schedule);

} // namespace strata
