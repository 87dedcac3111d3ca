#include <strata/kernel/error.hpp>
#include <strata/kernel/statistics.hpp>

#include <algorithm>
#include <utility>

namespace strata {

void Statistics::add(std::string name, std::string unit, std::string description, Counter& counter,
                     Merging merging) {
    insert({std::move(name), std::move(unit), std::move(description)},
           [&counter, merging] { return StatisticValue(counter, merging); });
    counters_.push_back(&counter);
}

void Statistics::add_sum(std::string name, std::string unit, std::string description,
                         std::vector<const Counter*> parts) {
    add_count(std::move(name), std::move(unit), std::move(description), [all = std::move(parts)] {
        Counter sum = 0;
        for (const Counter* part : all) {
            sum += *part;
        }
        return sum;
    });
}

void Statistics::add_ratio(std::string name, std::string unit, std::string description,
                           std::function<Ratio()> totals) {
    insert({std::move(name), std::move(unit), std::move(description)}, std::move(totals));
}

void Statistics::add_count(std::string name, std::string unit, std::string description,
                           std::function<Counter()> formula, Merging merging) {
    insert({std::move(name), std::move(unit), std::move(description)},
           [read = std::move(formula), merging] { return StatisticValue(read(), merging); });
}

void Statistics::add(std::string name, std::string unit, std::string description,
                     std::function<double()> formula, Merging merging) {
    insert({std::move(name), std::move(unit), std::move(description)},
           [read = std::move(formula), merging] { return StatisticValue(read(), merging); });
}

void Statistics::add(const std::string& name, const std::string& unit,
                     const std::string& description, Histogram& histogram) {
    add_ratio(name + ".mean", unit, description + ": mean", [&] {
        return Ratio{{histogram.sum()}, {static_cast<double>(histogram.count())}};
    });
    add(name + ".p50", unit, description + ": median",
        [&] { return static_cast<double>(histogram.quantile(0.5)); });
    add(name + ".p99", unit, description + ": 99th percentile",
        [&] { return static_cast<double>(histogram.quantile(0.99)); });
    histograms_.push_back(&histogram);
}

void Statistics::insert(Label label, std::function<StatisticValue()> read) {
    if (std::ranges::find(entries_, label.name, &Label::name) != entries_.end()) {
        throw Error("two parts of the model report " + quote(label.name) + "; rename one");
    }
    entries_.push_back({std::move(label), std::move(read)});
}

void Statistics::reset() {
    for (Counter* counter : counters_) {
        *counter = 0;
    }
    for (Histogram* histogram : histograms_) {
        *histogram = {};
    }
}

std::vector<Statistic> Statistics::read() const {
    std::vector<Statistic> all;
    all.reserve(entries_.size());
    for (const Entry& entry : entries_) {
        all.push_back({entry.name, entry.unit, entry.description, entry.read()});
    }
    return all;
}

double Statistics::value(std::string_view name) const {
    for (const Entry& entry : entries_) {
        if (entry.name == name) {
            return entry.read().number();
        }
    }
    throw Error("there is no statistic " + quote(name));
}

} // namespace strata
