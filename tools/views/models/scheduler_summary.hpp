/// The text summary of a scheduling model, and its table of jobs.
#pragma once

#include <strata/experiments/results/result.hpp>
#include <strata/kernel/analysis/findings.hpp>
#include <strata/system/os/scheduler.hpp>

namespace strata {

/// Of a table of jobs.
std::string schedule_summary(const os::SchedulerSpec& spec, const os::Schedule& schedule,
                             const Result& result);

std::string random_jobs_summary(const os::SchedulerSpec& spec, const Findings& findings,
                                const Result& result);

ResultTable job_times_table(const os::SchedulerSpec& spec, const os::Schedule& schedule);

} // namespace strata
