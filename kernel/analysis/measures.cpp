#include <strata/kernel/analysis/measures.hpp>

namespace strata {
namespace {

Measures::Total count_of(const Tally& tally) {
    return [&tally] { return static_cast<double>(tally.count()); };
}

} // namespace

void Measures::add(Label label, Kind kind, std::initializer_list<Total> totals) {
    measures_.push_back({std::move(label), kind, totals_.size()});
    totals_.insert(totals_.end(), totals);
}

void Measures::mean(Label label, const Tally& tally) {
    mean(
        std::move(label), [&tally] { return tally.sum(); }, count_of(tally));
}

void Measures::mean(Label label, const TimeAverage& level) {
    mean(
        std::move(label), [&level] { return level.area(); }, time());
}

void Measures::share(Label label, const TimeAverage& level, double capacity) {
    share(
        std::move(label), [&level] { return level.area(); }, time(capacity));
}

void Measures::deviation(Label label, const Tally& tally) {
    add(std::move(label), Kind::deviation,
        {count_of(tally), [&tally] { return tally.sum(); }, [&tally] { return tally.squares(); }});
}

void Measures::quantiles(const Label& label, const Quantiles& histogram) {
    for (const int percent : {50, 90, 95, 99}) {
        const std::string number = std::to_string(percent);
        measures_.push_back({{label.name + ".p" + number, label.unit,
                              label.description + ": " + number + "th percentile"},
                             Kind::quantile,
                             histograms_.size(),
                             percent / 100.0});
    }
    histograms_.push_back(&histogram);
}

void Measures::summary(const Label& label, const Tally& tally) {
    const auto part = [&](const char* ending, const char* words) {
        return Label{label.name + ending, label.unit, label.description + words};
    };
    mean(part(".mean", ": mean"), tally);
    deviation(part(".sd", ": standard deviation"), tally);
    // A maximum of minus infinity stands for no observations.
    maximum(part(".max", ": the longest, warm-up included"),
            [&tally] { return tally.count() == 0 ? -forever : tally.most(); });
}

std::vector<double> Measures::read() const {
    std::vector<double> values(totals_.size());
    std::transform(totals_.begin(), totals_.end(), values.begin(),
                   [](const Total& total) { return total(); });
    return values;
}

StatisticValue Measures::value_of(const Measure& measure) const {
    const auto total = [&](std::size_t offset) { return totals_[measure.source + offset](); };
    switch (measure.kind) {
    case Kind::mean:
    case Kind::share:
        return Ratio{{total(0)}, {total(1)}};
    case Kind::count:
        return {static_cast<Counter>(total(0)), merge_as::count};
    case Kind::maximum:
        return {total(0) == -forever ? 0 : total(0), merge_as::peak};
    case Kind::deviation:
        return deviation_from(total(0), total(1), total(2));
    case Kind::quantile: {
        const Quantiles& histogram = *histograms_[measure.source];
        return histogram.quantile(measure.share, histogram.counts());
    }
    case Kind::value:
        break;
    }
    return total(0);
}

std::vector<Statistic> Measures::statistics() const {
    std::vector<Statistic> all;
    all.reserve(measures_.size());
    for (const Measure& measure : measures_) {
        all.push_back({measure.name, measure.unit, measure.description, value_of(measure)});
    }
    return all;
}

} // namespace strata
