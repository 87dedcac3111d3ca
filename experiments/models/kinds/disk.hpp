/// What the summary of a disk model needs.
#pragma once

#include <strata/experiments/models/prepared_model.hpp>
#include <strata/system/disk/synthetic_load.hpp>
#include <strata/system/disk/trace_load.hpp>

namespace strata::models {

struct DiskDetails {
    StorageConfig storage;
    disk::ReplaySpec replay;
    disk::SyntheticSpec synthetic;
    Plan plan;
    Findings findings;
    // A run of a block trace leaves these two as well.
    std::optional<BlockTrace> trace;
    disk::ReplayReport report;
};

} // namespace strata::models
