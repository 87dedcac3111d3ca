/// The result of a disk model, for people.
#pragma once

#include <strata/experiments/results/result.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/kernel/analysis/findings.hpp>
#include <strata/system/disk/trace_load.hpp>

namespace strata {

/// The rows that say what a trace held, and which of its devices was the busiest.
std::vector<Row> replay_rows(const disk::ReplaySpec& spec, const BlockTrace& trace,
                             const disk::ReplayReport& report);

/// `load` is the rows that describe the load.
std::string disk_summary(const StorageConfig& storage, const std::vector<Row>& load,
                         const Plan& plan, const Findings& findings, const Result& result);

} // namespace strata
