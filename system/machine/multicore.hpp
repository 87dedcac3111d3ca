/// Runs several streams side by side on one machine, and each alone for comparison.
#pragma once

#include <strata/system/machine/machine.hpp>

namespace strata {

struct MulticoreResult {
    std::vector<Extent> extents; ///< one for each core
    /// The totals under a single core's names, then `cores.*`, and then each core's own, such as
    /// `core0.ipc` and `core0.l1d.misses`.
    std::vector<Statistic> statistics;
    std::vector<Snapshots::Series> series; ///< `core0.instructions`, `core0.cycles` and so on
};

/// Each of `front_ends` gets a core, which stands idle once its stream has ended. Throws `Error`.
MulticoreResult run_multicore(const MachineConfig& config, std::span<FrontEnd* const> front_ends,
                              const OnProgress& on_progress = {});

} // namespace strata
