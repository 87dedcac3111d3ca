/// The statistics of several cores as one flat list: their totals, their shares, and each core.
#pragma once

#include <strata/kernel/statistics.hpp>

#include <span>

namespace strata {

/// "core.ipc" on core 2 is "core2.ipc", and "l1d.misses" is "core2.l1d.misses".
std::string name_on_core(std::size_t core, std::string_view name);

/// All `cores` have the same statistics, whose totals come first. `alone` is empty, or has the
/// statistics of each stream's run by itself.
std::vector<Statistic> joint_statistics(std::span<const Statistics* const> cores,
                                        const Statistics& shared,
                                        std::span<const Statistics* const> alone);

} // namespace strata
