/// Turns a sampled run's estimate into a result with intervals, and checks that it can be trusted.
#pragma once

#include <strata/experiments/results/result.hpp>
#include <strata/system/sampling/sampler.hpp>

namespace strata::experiments {

/// Adds the statistics, series and warnings, and any intervals and regions.
void add_estimate(const SampleEstimate& found, Result& result);

/// Refuses an estimate that the stream was too short for, and warns of one that it barely served.
void check_sample(const SamplePlan& plan, const SampleEstimate& found, Result& result);

} // namespace strata::experiments
