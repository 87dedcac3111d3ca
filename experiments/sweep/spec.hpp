/// Completes what a sweep is to run, from a study file and from its inputs.
#pragma once

#include <strata/experiments/job.hpp>

#include <array>

namespace strata::sweep {

using experiments::Axis;
using experiments::SlurmOptions;
using experiments::SweepFocus;
using experiments::SweepSpec;

inline constexpr std::size_t most_points = 20'000;
inline constexpr std::array<std::string_view, 5> commands{"run", "cache", "branch", "queue", "sim"};

/// From "KEY=A,B,C". Throws `UsageError`.
Axis parse_axis(const std::string& text, const std::string& flag);

/// If the one input is a study file, puts what it holds under what `spec` and `focus` have.
/// Returns the files that were read. Throws `Error`.
std::vector<std::string> take_in_study_file(SweepSpec& spec, SweepFocus& focus);

/// Chooses the command if none is given, and refuses inputs and flags that do not suit it.
void settle_command(SweepSpec& spec);

} // namespace strata::sweep
