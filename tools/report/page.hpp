/// Results as one HTML page that needs no network. The scripts in `page/` draw it from their JSON.
#pragma once

#include <strata/experiments/results/result.hpp>

namespace strata::report {

struct NamedResult {
    std::string name; ///< tells it from the others; it is not shown if there are none
    const Result* result;
};

/// There is at least one result.
std::string page_of(const std::vector<NamedResult>& results);

} // namespace strata::report
