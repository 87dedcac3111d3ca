/// Sets results beside the first of them: what differs in their settings, and what that did.
#pragma once

#include <strata/experiments/results/result.hpp>

namespace strata::studies {

struct NamedResult {
    std::string name; ///< no two are alike
    Result result;
};

struct Focus {
    std::vector<std::string> statistics; ///< those to show, the main one first; none for the usual
    bool all = false;                    ///< show all that differs
    double confidence = 0.95;
};

/// There are from 2 to 26 results. Adds the tables to `comparison`, and returns the text for
/// people. Throws `Error` if they have nothing in common.
std::string compare_results(const std::vector<NamedResult>& results, const Focus& focus,
                            Result& comparison);

/// Throws `Error`, with a suggestion, unless `named` has the statistic.
void require_statistic(const NamedResult& named, const std::string& statistic);

} // namespace strata::studies
