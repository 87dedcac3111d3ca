/// `strata branch`: a branch predictor alone.
#pragma once

#include <strata/tools/commands/study_command.hpp>

namespace strata {

struct BranchOptions : StudyOptions {
    std::optional<std::uint64_t> worst;
    bool tables = false;
};

ExitStatus branch_command(const BranchOptions& options);

} // namespace strata
