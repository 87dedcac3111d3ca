/// Ranks the changes that were tried by what each gained.
#pragma once

#include <strata/experiments/results/result.hpp>

namespace strata::experiments {

struct Trial {
    std::string change; ///< "perfect l2"
    Result result;
};

/// Adds the table `what_if`, the largest gain first. A gain is the share by which the statistic
/// rose, or with `lower_is_better` fell.
void add_what_if(const std::vector<Trial>& trials, const std::string& statistic,
                 bool lower_is_better, Result& result);

} // namespace strata::experiments
