/// Sets a model's results beside measurements of the real system.
#pragma once

#include <strata/experiments/compare/comparison.hpp>

namespace strata::experiments {

struct Measurements {
    std::string name;
    std::vector<double> values; ///< in the order in which they were taken, and the model's unit
};

/// `unit`, unless it is empty, is a unit of time such as "ms", and the values come out in seconds.
/// Throws `Error`.
Measurements read_measurements(const std::string& path, const std::string& column,
                               const std::string& unit, std::vector<std::string>& warnings);

/// The measurements as a sample.
struct MeasuredSample {
    MeasuredSample(const Measurements& measured, std::vector<std::string>& warnings);

    /// Takes the uncertainty from batch means, since neighbouring values are correlated.
    void take_batches(const Measurements& measured, std::vector<std::string>& warnings);
    double quantile(double share) const;

    std::vector<double> sorted;
    double size;
    double mean;
    double variance = 0;
    Uncertainty uncertainty;
    std::size_t batches = 0; ///< behind that, if neighbours are correlated
};

struct Distance {
    double largest = 0; ///< between the two distribution functions: Kolmogorov and Smirnov's
    double at = 0;
    double area = 0; ///< between them: Wasserstein's
};

/// One model against the sample.
struct ModelFit {
    ModelFit(const NamedResult& model, const std::string& statistic, const MeasuredSample& sample,
             double confidence);

    static std::string stem_of(const std::string& name) { return name.substr(0, name.rfind('.')); }

    Difference means;
    bool has_own_interval = false;
    std::vector<double> quantiles;
    std::optional<Distance> distance;
    double by_chance = 0; ///< the largest distance that chance would explain
};

struct Validation {
    /// The values are of the focus's first statistic, or else response times. Adds the statistics
    /// and tables to `comparison`. `results` must outlive it. Throws `Error`.
    Validation(const std::vector<NamedResult>& results, const Measurements& measured,
               const ComparisonFocus& focus, Result& comparison);

    const std::vector<NamedResult>& models;
    std::string data_name;
    std::string statistic;
    double confidence;
    MeasuredSample sample;
    std::vector<ModelFit> fits; ///< one for each model
};

} // namespace strata::experiments
