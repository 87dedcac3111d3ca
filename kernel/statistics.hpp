/// The registry of a simulation's statistics, each with a dotted name, a unit and a description.
#pragma once

#include <strata/kernel/histogram.hpp>
#include <strata/kernel/statistics/statistic.hpp>

#include <functional>
#include <string_view>
#include <vector>

namespace strata {

/// The registry refers to the counters and histograms that it is given, so they must stay in place
/// for as long as it is read. Each `add` throws `Error` if the name is taken.
class Statistics {
public:
    void add(std::string name, std::string unit, std::string description, Counter& counter,
             Merging merging = merge_as::count);

    /// Reports the total of counters that are registered themselves.
    void add_sum(std::string name, std::string unit, std::string description,
                 std::vector<const Counter*> parts);

    /// Reports one total over another. `totals` is called each time that the ratio is read.
    void add_ratio(std::string name, std::string unit, std::string description,
                   std::function<Ratio()> totals);

    /// These two report a figure that `formula` derives from others when it is read.
    void add(std::string name, std::string unit, std::string description,
             std::function<double()> formula, Merging merging = merge_as::unmergeable);
    void add_count(std::string name, std::string unit, std::string description,
                   std::function<Counter()> formula, Merging merging = merge_as::count);

    /// Reports `name.mean`, `name.p50` and `name.p99`. Of these, only the mean can be merged.
    void add(const std::string& name, const std::string& unit, const std::string& description,
             Histogram& histogram);

    /// Registers a counter that only formulas read. It is reset with the rest, and not reported.
    void add_unnamed(Counter& counter) { counters_.push_back(&counter); }

    /// Starts every statistic afresh; this is how a warm-up ends.
    void reset();

    /// Every statistic as it stands, in the order of registration.
    std::vector<Statistic> read() const;

    /// Throws `Error` for an unknown name.
    double value(std::string_view name) const;

private:
    struct Entry : Label {
        std::function<StatisticValue()> read;
    };

    void insert(Label label, std::function<StatisticValue()> read);

    std::vector<Entry> entries_;
    std::vector<Counter*> counters_;
    std::vector<Histogram*> histograms_;
};

} // namespace strata
