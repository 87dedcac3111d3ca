/// The registry of a simulation's statistics, each with a dotted name, a unit and a description.
#pragma once

#include <strata/kernel/histogram.hpp>

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace strata {

/// A model owns its counters as plain integers, so counting costs one addition.
using Counter = std::uint64_t;

struct Statistic {
    std::string name;
    std::string unit;
    std::string description;
    std::variant<std::uint64_t, double> value;

    double number() const;
};

/// `part / whole`, or 0 when there is no whole: results hold no NaN.
double ratio(std::uint64_t part, std::uint64_t whole);

/// Refers to what is registered, which must stay in place for as long as it is read.
class Statistics {
public:
    /// Each `add` throws `Error` if the name is taken.
    void add(std::string name, std::string unit, std::string description, Counter& counter);

    /// The total of counters that are registered themselves.
    void add_sum(std::string name, std::string unit, std::string description,
                 std::vector<const Counter*> parts);

    /// A figure derived from others when it is read.
    void add(std::string name, std::string unit, std::string description,
             std::function<double()> formula);
    void add_count(std::string name, std::string unit, std::string description,
                   std::function<Counter()> formula);

    /// Reported as `name.mean`, `name.p50` and `name.p99`.
    void add(const std::string& name, const std::string& unit, const std::string& description,
             Histogram& histogram);

    /// A counter that only formulas read. It is reset with the rest, and not reported.
    void add_unnamed(Counter& counter) { counters_.push_back(&counter); }

    /// Starts every statistic afresh; this is how a warm-up ends.
    void reset();

    /// Every statistic as it stands, in the order of registration.
    std::vector<Statistic> read() const;

    /// Throws `Error` for an unknown name.
    double value(std::string_view name) const;

private:
    using Source = std::variant<std::function<Counter()>, std::function<double()>>;

    struct Entry {
        std::string name;
        std::string unit;
        std::string description;
        Source source;

        Statistic read() const;
    };

    void insert(Entry entry);

    std::vector<Entry> entries_;
    std::vector<Counter*> counters_;
    std::vector<Histogram*> histograms_;
};

} // namespace strata
