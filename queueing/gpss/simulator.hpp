/// A GPSS model with the plan by which it is run, and its replications.
#pragma once

#include <strata/kernel/analysis/findings.hpp>
#include <strata/kernel/analysis/model.hpp>
#include <strata/queueing/gpss/engine/run.hpp>

namespace strata::gpss {

struct Results {
    RunResult first;
    Findings findings; ///< from all the replications
};

class Simulator {
public:
    /// Reads all the model's keys. `file` names the model in messages, and `read` supplies its data
    /// files. Throws `Error`.
    Simulator(Parameters& parameters, const std::string& file, const FileReader& read = {});

    /// `trace`, unless it is null, takes the first run's moves, even if the run fails. The results
    /// do not depend on the number of threads. Throws `Error`.
    Results run(const Control& control, std::vector<Move>* trace) const;

    /// The statistics of the entities that the model's text mentions.
    std::vector<Statistic> statistics() const;

    const Program program;
    const Plan plan;
    RunOptions options;
};

} // namespace strata::gpss
