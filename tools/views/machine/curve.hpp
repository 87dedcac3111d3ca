/// A miss curve and its reuse distances.
#pragma once

#include <strata/experiments/results/result.hpp>
#include <strata/memory/counting/miss_curve.hpp>

namespace strata {

/// The powers of two, up to the size at which only first uses miss. `in_frames` is for paging.
std::string draw_curve(const MissCurve& curve, const CurveConfig& config, bool in_frames);

} // namespace strata
