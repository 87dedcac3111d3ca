/// `strata run`, `cache` and `branch` as three plain functions. `experiment.hpp` offers the rest.
#pragma once

#include <strata/kernel/error.hpp>

#include <map>

namespace strata {

struct Job {
    std::string input;               ///< a trace, a listing or a program
    std::string machine = "default"; ///< a preset or a machine file
    /// Keys and values as for `--set`, among them `run.warmup` and `run.instructions`.
    std::map<std::string, std::string> settings;
    std::string format;                 ///< empty: detect it
    std::vector<std::string> arguments; ///< of a program
    bool allow_native = false;          ///< whether a program for this machine may be started
};

struct Figures {
    /// Under the names that `strata list statistics` shows. A ratio of 0 over 0 is NaN.
    std::map<std::string, double> stats;
    std::vector<std::string> warnings;

    /// Throws `Error`, with a suggestion, if there is no such statistic.
    double operator[](const std::string& name) const;
};

// Each throws `Error` for bad input, prints nothing, and may be called from several threads.

/// A cycle-level run on one core.
Figures run_machine(const Job& job);
Figures count_caches(const Job& job);
Figures predict_branches(const Job& job);

} // namespace strata
