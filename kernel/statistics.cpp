#include <strata/kernel/error.hpp>
#include <strata/kernel/statistics.hpp>

#include <algorithm>
#include <utility>

namespace strata {

double Statistic::number() const {
    return std::visit([](auto held) { return static_cast<double>(held); }, value);
}

double ratio(std::uint64_t part, std::uint64_t whole) {
    return whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole);
}

void Statistics::add(std::string name, std::string unit, std::string description,
                     Counter& counter) {
    add_sum(std::move(name), std::move(unit), std::move(description), {&counter});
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

void Statistics::add_count(std::string name, std::string unit, std::string description,
                           std::function<Counter()> formula) {
    insert({std::move(name), std::move(unit), std::move(description),
            Source(std::in_place_index<0>, std::move(formula))});
}

void Statistics::add(std::string name, std::string unit, std::string description,
                     std::function<double()> formula) {
    insert({std::move(name), std::move(unit), std::move(description),
            Source(std::in_place_index<1>, std::move(formula))});
}

void Statistics::add(const std::string& name, const std::string& unit,
                     const std::string& description, Histogram& histogram) {
    add(name + ".mean", unit, description + ": mean", [&] { return histogram.mean(); });
    add(name + ".p50", unit, description + ": median",
        [&] { return static_cast<double>(histogram.quantile(0.5)); });
    add(name + ".p99", unit, description + ": 99th percentile",
        [&] { return static_cast<double>(histogram.quantile(0.99)); });
    histograms_.push_back(&histogram);
}

void Statistics::insert(Entry entry) {
    if (std::any_of(entries_.begin(), entries_.end(),
                    [&](const Entry& other) { return other.name == entry.name; })) {
        throw Error("two parts of the model report " + quote(entry.name) + "; rename one");
    }
    entries_.push_back(std::move(entry));
}

void Statistics::reset() {
    for (Counter* counter : counters_) {
        *counter = 0;
    }
    for (Histogram* histogram : histograms_) {
        *histogram = {};
    }
}

Statistic Statistics::Entry::read() const {
    return std::visit(
        [this](const auto& formula) {
            return Statistic{name, unit, description, formula()};
        },
        source);
}

std::vector<Statistic> Statistics::read() const {
    std::vector<Statistic> all;
    all.reserve(entries_.size());
    for (const Entry& entry : entries_) {
        all.push_back(entry.read());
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
