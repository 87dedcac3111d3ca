/// What a command found, and its JSON and CSV forms.
#pragma once

#include <strata/kernel/parameters.hpp>
#include <strata/kernel/snapshots.hpp>
#include <strata/traces/trace.hpp>

namespace strata {

std::string_view strata_version();

struct InputDescription {
    std::string path;
    std::string format;
    std::vector<std::string> wrappers;
    bool allow_truncated = false;
    std::optional<std::uint64_t> length; ///< in instructions, if the end was reached

    /// "champsim, xz"
    std::string kind() const;
};

struct Result {
    InputDescription input;
    std::vector<Parameter> config;
    std::vector<std::string> warnings;
    bool partial = false; ///< it was interrupted
    std::vector<Statistic> stats;
    std::vector<Snapshots::Series> series;

    /// Null if there is no such statistic.
    const Statistic* find(std::string_view name) const;
    double number(std::string_view name) const;
    /// A count, as people read it.
    std::string count(std::string_view name) const;

    std::string json() const;
    /// A header and one row: the input, whether the result is partial, and every statistic.
    std::string csv() const;
};

} // namespace strata
