/// Runs points on this machine's cores, and puts each in the folder as it ends.
#pragma once

#include <strata/experiments/sweep/folder.hpp>

namespace strata::sweep {

/// Cuts `points` into runs of neighbours that are best fed by one reading of their input.
std::vector<std::vector<Point>> passes_of(const Grid& grid, const std::vector<Point>& points);

/// `control.threads`, which is not 0, compute at once. It returns early if it is interrupted, and
/// throws `Error` if a result cannot be written. A point that fails stops no other.
void run_points(const Grid& grid, const std::vector<Point>& points, Folder& folder,
                const Control& control);

} // namespace strata::sweep
