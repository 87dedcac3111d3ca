/// Runs a random model by a plan, and says how far its results can be trusted.
#pragma once

#include <strata/kernel/analysis/findings.hpp>
#include <strata/kernel/analysis/model.hpp>

namespace strata {

/// The findings depend on the plan and the model, and not on the number of threads. Throws `Error`.
Findings run_experiment(const Plan& plan, const ModelMaker& make, const Control& control = {});

/// Runs a model whose constructor takes only its streams.
template <std::derived_from<Model> Derived>
Findings run_experiment(const Plan& plan, const Control& control = {}) {
    return run_experiment(
        plan,
        [](const Streams& streams, std::uint64_t /*replication*/) {
            return std::make_unique<Derived>(streams);
        },
        control);
}

/// The position of the measure called `name`. Throws `Error` if there is none.
std::size_t find_measure(const std::string& name, const Measures& measures);

/// The positions of the plan's leads. Throws `Error` for a lead that the model lacks, and for two
/// measures of one name.
std::vector<std::size_t> find_leads(const Plan& plan, const Measures& measures);

} // namespace strata
