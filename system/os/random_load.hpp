/// The keys that both operating-system models read when distributions drive them.
#pragma once

#include <strata/kernel/analysis/model.hpp>
#include <strata/system/config/model_source.hpp>

namespace strata::os {

/// A source of jobs that never ends, and the run that measures it.
struct RandomLoad {
    /// Reads `arrivals` or `arrival_rate` under `section`, and the keys `run.*`. Throws `Error`.
    RandomLoad(ModelSource& source, const std::string& section, std::uint64_t usual_jobs);

    /// Whether `arrivals` or `arrival_rate` is set.
    static bool is_given(const Parameters& parameters, const std::string& section);

    /// Ends the model's run if `present` jobs are too many.
    void guard(Model& model, double present) const;

    Distribution gaps;
    std::uint64_t most_present = 0;
    Plan plan;
};

/// Reads a distribution of independent values from 0 up, with a mean of `least` to `most`. An empty
/// `fallback` makes the key a required one. Throws `Error`.
Distribution read_distribution(ModelSource& source, const std::string& key,
                               const std::string& fallback, const std::string& description,
                               double least, double most);

inline constexpr Time shortest_time = 1e-9;
inline constexpr Time longest_time = 1e12;

} // namespace strata::os
