/// `strata sweep`: many configurations, here or on a Slurm cluster.
#pragma once

#include <strata/tools/commands/options.hpp>

namespace strata {

struct SweepOptions {
    experiments::SweepJob job{.spec = {.reading = command_reading()}};
    std::vector<std::string> assignments; ///< "KEY=VALUE", below the job's settings
    std::optional<std::uint64_t> threads;
    ResultOptions results;
    // These choose the job's action.
    bool slurm = false;
    bool status = false;
    bool collect = false;
    bool cancel = false;
};

ExitStatus sweep_command(SweepOptions options);

} // namespace strata
