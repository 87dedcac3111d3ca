/// Runs points that share one reading of their input.
#pragma once

#include <strata/experiments/sweep/grid.hpp>
#include <strata/frontend/shared_stream.hpp>

namespace strata::sweep {

/// What a pass is given, and what another thread may see of it.
struct PassControl {
    Permits& permits;
    const std::atomic<bool>& stop;
    unsigned threads = 1; ///< that one model, or one family of caches, may spread over
    std::atomic<double> share_done = 0;
};

/// A point's result, or why it has none.
struct Attempt {
    Result result;
    std::string error;
};

/// The points have one `Point::stream`, or are one. Returns an attempt for each, in order; they
/// mean nothing if the pass was stopped.
std::vector<Attempt> run_pass(const Grid& grid, const std::vector<Point>& points,
                              PassControl& control);

} // namespace strata::sweep
