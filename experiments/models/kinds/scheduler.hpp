/// What the summary of a CPU-scheduling model needs.
#pragma once

#include <strata/experiments/models/prepared_model.hpp>
#include <strata/system/os/scheduler.hpp>

namespace strata::models {

struct SchedulerDetails {
    os::SchedulerSpec spec;
    bool events = false;
    os::Schedule schedule; ///< of the first replication
    Findings findings;
};

/// Jobs are numbered from 1, and 0 has no name.
std::string job_name(const os::SchedulerSpec& spec, std::uint64_t number);

} // namespace strata::models
