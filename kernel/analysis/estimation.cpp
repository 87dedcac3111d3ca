#include <strata/kernel/analysis/estimation.hpp>
#include <strata/kernel/analysis/pairing.hpp>

#include <fmt/core.h>

#include <utility>

namespace strata {
namespace {

using Kind = Measures::Kind;
using Measure = Measures::Measure;
using Groups = std::vector<Quantiles::Counts>;

constexpr std::size_t most_groups = 32;

Estimate estimate_of(const Measure& measure, double value) {
    return {{measure.name, measure.unit, measure.description, value}};
}

void give_interval(Estimate& estimate, Kind kind, double half_width) {
    const double value = estimate.number();
    const double low = value - half_width;
    const double high = value + half_width;
    estimate.interval = {value >= 0 && kind != Kind::value ? std::max(0.0, low) : low,
                         kind == Kind::share ? std::min(std::max(1.0, value), high) : high};
}

Quantiles::Counts sum_of(const Groups& groups) {
    Quantiles::Counts all;
    for (const Quantiles::Counts& group : groups) {
        all.add(group);
    }
    return all;
}

/// Woodruff's interval: the share of values up to the quantile is a mean like any other, and the
/// ends of its interval are turned back into values. There is no interval with fewer than two
/// batches.
Estimate quantile_of(const Measure& measure, const Quantiles& ranges, const Groups& groups,
                     std::size_t batches, double confidence) {
    const Quantiles::Counts all = sum_of(groups);
    const double value = ranges.quantile(measure.share, all);
    Estimate estimate = estimate_of(measure, value);
    if (std::min(batches, groups.size()) < 2 || all.total() == 0) {
        return estimate;
    }
    std::vector<Slice> slices;
    for (const Quantiles::Counts& group : groups) {
        slices.push_back(
            {static_cast<double>(group.up_to(value)), static_cast<double>(group.total())});
    }
    const double half_width = spread_of(slices, batches).half_width(confidence);
    estimate.interval = {ranges.quantile(measure.share - half_width, all),
                         ranges.quantile(measure.share + half_width, all)};
    return estimate;
}

/// The histogram has bins of equal width up to a round number above nearly all values, and one more
/// bin for the rest.
Findings::Shape histogram_of(const std::vector<Measure>& measures, const Quantiles& ranges,
                             const Groups& groups) {
    const auto first = std::find_if(measures.begin(), measures.end(), [](const Measure& each) {
        return each.kind == Kind::quantile;
    });
    Findings::Shape shape{first->name.substr(0, first->name.rfind('.'))};
    const Quantiles::Counts all = sum_of(groups);
    const double most = ranges.quantile(1, all);
    const double usual = ranges.quantile(0.999, all);
    if (usual == 0) {
        return shape;
    }
    const double rough = usual / 50;
    const double decade = std::pow(10, std::floor(std::log10(rough)));
    const double width = decade * (rough <= 2 * decade ? 2 : rough <= 5 * decade ? 5 : 10);
    double before = 0;
    for (int bin = 1; before < 1; ++bin) {
        const double end = (bin - 1) * width > usual ? most : bin * width;
        const double share = end >= most ? 1 : ranges.share_up_to(end, all);
        shape.bins.push_back({end, share - std::exchange(before, share)});
    }
    return shape;
}

/// Fills in the findings' histogram from the model's first one, whose quantiles become the only
/// series.
void describe_histogram(const std::vector<Measure>& measures, const Quantiles& ranges,
                        const Groups& groups, Findings& findings) {
    findings.histogram = histogram_of(measures, ranges, groups);
    findings.series.clear();
    if (const Quantiles::Counts all = sum_of(groups); all.total() > 0) {
        findings.series.push_back(
            {std::string(pairing::quantiles_prefix) + findings.histogram.name});
        for (std::size_t i = 0; i < pairing::quantiles; ++i) {
            findings.series[0].totals.push_back(
                ranges.quantile(pairing::share_of_quantile(i), all));
        }
    }
}

} // namespace

std::string estimate_from(const Replication& run, const Plan& plan, bool steady,
                          const std::vector<std::size_t>& leads, Findings& findings) {
    const Measures& measures = run.model().measures;
    const Measure& lead = measures.all()[leads[0]];
    std::string warning =
        run.still_drifting() ? lead.name + " is still drifting half-way through" : "";
    findings.estimates.clear();
    findings.batches = 0;
    for (std::size_t i = 0; i < measures.all().size(); ++i) {
        const Measure& measure = measures.all()[i];
        const std::optional<double> value =
            measure.kind == Kind::quantile ? std::nullopt : run.value(measure);
        Estimate& estimate =
            findings.estimates.emplace_back(estimate_of(measure, value.value_or(0)));
        if (measure.kind == Kind::count) {
            estimate.value = static_cast<std::uint64_t>(estimate.number());
        }
        if (!steady || !value || (measure.kind != Kind::mean && measure.kind != Kind::share)) {
            continue;
        }
        const std::optional<BatchMeans> means = batch_means(run.slices(measure.source));
        if (means) {
            give_interval(estimate, measure.kind, means->spread.half_width(plan.confidence));
            findings.batches =
                findings.batches == 0 || i == leads[0] ? means->spread.values : findings.batches;
        }
        if (warning.empty() && std::count(leads.begin(), leads.end(), i) > 0 &&
            !(means && means->sound)) {
            warning = means && means->correlation > 0.4
                          ? fmt::format("neighbouring batches of {} are correlated ({:.2f})",
                                        measure.name, means->correlation)
                          : "there are too few customers to make batches";
        }
    }
    Groups groups;
    for (std::size_t i = 0, loaded = ~i; i < measures.all().size(); ++i) {
        if (const Measure& measure = measures.all()[i]; measure.kind == Kind::quantile) {
            const Quantiles& ranges = *measures.histograms()[measure.source];
            if (std::exchange(loaded, measure.source) != measure.source) {
                groups = run.counts(measure.source);
                if (loaded == 0) {
                    describe_histogram(measures.all(), ranges, groups, findings);
                }
            }
            findings.estimates[i] =
                quantile_of(measure, ranges, groups, findings.batches, plan.confidence);
        }
    }
    findings.replications = 1;
    findings.customers = static_cast<double>(run.model().finished);
    findings.warm_up_customers = run.warm_up_customers();
    findings.warm_up_time = run.warm_up_time();
    return warning;
}

ReplicationSummary::ReplicationSummary(const Replication& run)
    : customers(static_cast<double>(run.model().finished)),
      warm_up_customers(run.warm_up_customers()), warm_up_time(run.warm_up_time()) {
    const Measures& measures = run.model().measures;
    for (const Measure& measure : measures.all()) {
        values.push_back(measure.kind == Kind::quantile ? std::nullopt : run.value(measure));
    }
    for (const Quantiles* histogram : measures.histograms()) {
        counts.push_back(sum_of(run.counts(histograms.size())));
        histograms.push_back(*histogram);
    }
}

PooledReplications::PooledReplications(const Measures& measures)
    : measures_(measures.all()), values_(measures_.size()), ranges_(measures.histograms().size()),
      groups_(ranges_.size()) {}

void PooledReplications::add(const ReplicationSummary& replication) {
    for (std::size_t i = 0; i < values_.size(); ++i) {
        if (const std::optional<double> value = replication.values.at(i)) {
            Values& values = values_[i];
            values.first = values.differences.count() == 0 ? *value : values.first;
            values.differences.add(*value - values.first);
        }
    }
    for (std::size_t i = 0; i < ranges_.size(); ++i) {
        ranges_[i].learn_ranges(replication.histograms.at(i));
        groups_[i].resize(std::min<std::size_t>(size() + 1, most_groups));
        groups_[i][size() % most_groups].add(replication.counts[i]);
    }
    customers_.add(replication.customers);
    warm_up_customers_.add(replication.warm_up_customers);
    warm_up_time_.add(replication.warm_up_time);
}

void PooledReplications::estimate(double confidence, bool with_intervals,
                                  Findings& findings) const {
    findings.estimates.clear();
    for (std::size_t i = 0; i < measures_.size(); ++i) {
        const Measure& measure = measures_[i];
        const auto& [first, differences] = values_[i];
        if (measure.kind == Kind::quantile) {
            findings.estimates.push_back(quantile_of(measure, ranges_[measure.source],
                                                     groups_[measure.source],
                                                     with_intervals ? most_groups : 0, confidence));
        } else if (measure.kind == Kind::maximum) {
            findings.estimates.push_back(estimate_of(measure, first + differences.most()));
        } else {
            findings.estimates.push_back(estimate_of(measure, first + differences.mean()));
            if (const std::uint64_t count = differences.count(); with_intervals && count > 1) {
                const Spread spread{differences.deviation() / std::sqrt(count), count};
                give_interval(findings.estimates.back(), measure.kind,
                              spread.half_width(confidence));
            }
        }
    }
    if (!ranges_.empty()) {
        describe_histogram(measures_, ranges_[0], groups_[0], findings);
    }
    findings.replications = size();
    findings.customers = customers_.mean();
    findings.warm_up_customers = warm_up_customers_.mean();
    findings.warm_up_time = warm_up_time_.mean();
}

} // namespace strata
