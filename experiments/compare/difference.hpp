/// The difference in one statistic between two results, and whether chance can explain it.
#pragma once

#include <strata/experiments/results/result.hpp>

namespace strata::experiments {

struct Difference {
    enum class Method {
        exact,    ///< nothing random lies behind either value
        paired,   ///< batch by batch, of runs that drew the same random numbers
        unpaired, ///< from the two intervals
        untested, ///< a random value has no interval
    };

    double change() const { return value - baseline; }
    /// Whether it is known not to be 0.
    bool is_real() const { return interval && ((*interval)[0] > 0 || (*interval)[1] < 0); }
    bool is_random() const { return method == Method::paired || method == Method::unpaired; }

    /// "higher", "lower", "same", "unclear" or "untested".
    std::string verdict() const;
    /// "-12.3% +- 0.4%"; or the change itself if the baseline is 0.
    std::string in_percent() const;

    double baseline = 0;
    double value = 0;
    Method method = Method::exact;
    std::optional<std::array<double, 2>> interval; ///< of the change
};

/// Both results have the statistic.
Difference difference_in(const std::string& statistic, const Result& baseline, const Result& other,
                         double confidence);

/// The level of the result's own intervals.
double confidence_of(const Result& result);

/// The standard error behind a statistic's interval, with its degrees of freedom.
struct Uncertainty {
    double error = 0;
    double freedom = 1;
};

/// Nothing for a random value that has no interval.
std::optional<Uncertainty> uncertainty_of(const std::string& statistic, const Result& result);

/// Half the interval of a difference between independent values, by Welch's rule.
double welch_half_width(const Uncertainty& a, const Uncertainty& b, double confidence);

/// Empty if the key is not set.
std::string setting_of(const Result& result, std::string_view key);

/// The numbers in a column of a table, or in a plain list. None if there is no such thing.
std::vector<double> numbers_in(const Result& result, std::string_view table,
                               std::string_view column = {});

/// Has the columns that a comparison's table `differences` has.
ResultTable blank_differences();
void add_difference(const std::string& statistic, const std::string& result,
                    const Difference& difference, ResultTable& table);

} // namespace strata::experiments
