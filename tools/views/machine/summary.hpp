/// The one-screen account of a timed run.
#pragma once

#include <strata/experiments/results/result.hpp>
#include <strata/experiments/results/table.hpp>

namespace strata {

/// Leads with the IPC and the largest cause of lost cycles. `machine` is how the user named it.
std::string summarize(const Result& result, const std::string& machine);

/// The sentence on the largest cause of lost cycles.
std::string largest_loss(const Result& result);

/// What follows the rows of `subject` in a timed run's summary: the branches, memory, the CPI stack
/// and the caches.
std::string details_of(const Result& result, std::vector<Row> subject);

/// The rows with which every summary names its trace and its machine.
std::vector<Row> subject_of(const Result& result, const std::string& machine);

/// One for each cache that has a prefetcher.
void add_prefetch_rows(const Result& result, std::vector<Row>& rows);

} // namespace strata
