/// The keys and statistics that a kind of run has on a given machine, found without an input.
#pragma once

#include <strata/experiments/job.hpp>
#include <strata/system/config/setup.hpp>

namespace strata::experiments {

struct Description {
    Policies policies; ///< with the plug-ins
    std::vector<Parameter> keys;
    std::vector<Statistic> statistics; ///< their values mean nothing
    std::vector<std::string> files;    ///< that were read
};

/// `subject` is run, cache, branch, queue or a model file. Throws `Error`.
Description describe_subject(const std::string& subject, const std::string& machine,
                             Settings settings, const std::vector<std::string>& plugins);

} // namespace strata::experiments
