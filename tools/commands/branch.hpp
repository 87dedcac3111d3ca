/// `strata branch`: a branch predictor alone.
#pragma once

#include <strata/tools/commands/options.hpp>

namespace strata {

struct BranchOptions : ReplayOptions {
    std::optional<std::uint64_t> worst;
    bool tables = false;
};

ExitStatus branch_command(const BranchOptions& options);

} // namespace strata
