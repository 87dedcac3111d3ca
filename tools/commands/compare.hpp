/// `strata compare`: runs beside each other, or a model beside measurements.
#pragma once

#include <strata/tools/commands/options.hpp>

namespace strata {

struct CompareOptions {
    experiments::CompareJob job{.reading = command_reading()};
    std::vector<std::string> assignments; ///< "KEY=VALUE", below the job's settings
    bool all = false;
    ResultOptions results;
};

ExitStatus compare_command(CompareOptions options);

} // namespace strata
