#include <strata/kernel/analysis/estimation.hpp>
#include <strata/kernel/analysis/pairing.hpp>

#include <fmt/core.h>

#include <map>
#include <utility>

namespace strata {
namespace {

using Kind = Measures::Kind;
using Measure = Measures::Measure;
using Groups = std::vector<Quantiles::Counts>;

constexpr std::size_t most_groups = 32;

constexpr std::size_t most_grouped_measures = 8 * pairing::most_measures;

/// A measure with no observations is undefined.
Estimate estimate_of(const Measure& measure, std::optional<double> value) {
    return {{measure.name, measure.unit, measure.description,
             value ? StatisticValue(*value) : StatisticValue(Ratio{})}};
}

/// Half-widths at one level of confidence. Student's quantile is slow to compute, and a large model
/// needs the same few for all its measures.
class HalfWidths {
public:
    explicit HalfWidths(double confidence) : confidence_(confidence) {}

    double operator()(const Spread& spread) {
        if (spread.error == 0) {
            return 0;
        }
        double& factor = factors_[spread.values];
        factor = factor > 0 ? factor : Spread{1, spread.values}.half_width(confidence_);
        return spread.error * factor;
    }

private:
    double confidence_;
    std::map<std::size_t, double> factors_;
};

void give_interval(Estimate& estimate, Kind kind, double half_width) {
    const double value = estimate.number();
    const double low = value - half_width;
    const double high = value + half_width;
    estimate.interval = {value >= 0 && kind != Kind::value ? std::max(0.0, low) : low,
                         kind == Kind::share ? std::min(std::max(1.0, value), high) : high};
}

/// Woodruff's interval: the share of values up to the quantile is a mean like any other, and the
/// ends of its interval are turned back into values. There is no interval with fewer than two
/// batches. If `groups` hold only some of `all`, their error is scaled down to suit.
Estimate quantile_of(const Measure& measure, const Quantiles& ranges, const Quantiles::Counts& all,
                     const Groups& groups, std::size_t batches, HalfWidths& half_widths) {
    if (all.total() == 0) {
        return estimate_of(measure, std::nullopt);
    }
    const double value = ranges.quantile(measure.share, all);
    Estimate estimate = estimate_of(measure, value);
    if (std::min(batches, groups.size()) < 2) {
        return estimate;
    }
    std::vector<Slice> slices;
    for (const Quantiles::Counts& group : groups) {
        slices.push_back(
            {static_cast<double>(group.up_to(value)), static_cast<double>(group.total())});
    }
    const double half_width = half_widths(spread_of(slices, batches)) *
                              std::sqrt(total_of(slices).count / static_cast<double>(all.total()));
    estimate.interval = {ranges.quantile(measure.share - half_width, all),
                         ranges.quantile(measure.share + half_width, all)};
    return estimate;
}

/// The histogram has bins of equal width up to a round number above nearly all values, and one more
/// bin for the rest.
Findings::Shape histogram_of(const std::vector<Measure>& measures, const Quantiles& ranges,
                             const Quantiles::Counts& all) {
    const auto first = std::find_if(measures.begin(), measures.end(), [](const Measure& each) {
        return each.kind == Kind::quantile;
    });
    Findings::Shape shape{first->name.substr(0, first->name.rfind('.'))};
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
                        const Quantiles::Counts& all, Findings& findings) {
    findings.histogram = histogram_of(measures, ranges, all);
    findings.series.clear();
    if (all.total() > 0) {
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
    findings.estimates.reserve(measures.all().size());
    findings.batches = 0;
    HalfWidths half_widths(plan.confidence);
    for (std::size_t i = 0; i < measures.all().size(); ++i) {
        const Measure& measure = measures.all()[i];
        const std::optional<double> value =
            measure.kind == Kind::quantile ? std::nullopt : run.value(measure);
        Estimate& estimate = findings.estimates.emplace_back(estimate_of(measure, value));
        if (measure.kind == Kind::count) {
            estimate.value = static_cast<std::uint64_t>(estimate.number());
        }
        if (!steady || !value || (measure.kind != Kind::mean && measure.kind != Kind::share)) {
            continue;
        }
        const std::optional<BatchMeans> means = batch_means(run.slices(measure.source));
        if (means) {
            give_interval(estimate, measure.kind, half_widths(means->spread));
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
    Quantiles::Counts all;
    for (std::size_t i = 0, loaded = ~i; i < measures.all().size(); ++i) {
        if (const Measure& measure = measures.all()[i]; measure.kind == Kind::quantile) {
            const Quantiles& ranges = *measures.histograms()[measure.source];
            if (std::exchange(loaded, measure.source) != measure.source) {
                groups = run.counts(measure.source);
                all = run.all_counts(measure.source);
                if (loaded == 0) {
                    describe_histogram(measures.all(), ranges, all, findings);
                }
            }
            findings.estimates[i] =
                quantile_of(measure, ranges, all, groups, findings.batches, half_widths);
        }
    }
    findings.replications = 1;
    findings.customers = static_cast<double>(run.model().finished);
    findings.warm_up_customers = run.warm_up_customers();
    findings.warm_up_time = run.warm_up_time();
    return warning;
}

ReplicationSummary::ReplicationSummary(Replication& run, std::span<const double> warm_up_shares)
    : customers(static_cast<double>(run.model().finished)) {
    const Measures& measures = run.model().measures;
    for (const Quantiles* histogram : measures.histograms()) {
        histograms.push_back(*histogram);
    }
    for (const double share : warm_up_shares) {
        run.truncate_share(share);
        Measured& measured = after.emplace_back();
        measured.values.reserve(measures.all().size());
        for (const Measure& measure : measures.all()) {
            measured.values.push_back(measure.kind == Kind::quantile ? std::nullopt
                                                                     : run.value(measure));
        }
        for (std::size_t i = 0; i < histograms.size(); ++i) {
            measured.counts.push_back(run.all_counts(i));
        }
        measured.warm_up_customers = run.warm_up_customers();
        measured.warm_up_time = run.warm_up_time();
    }
}

PooledReplications::PooledReplications(const Measures& measures, std::size_t warm_ups)
    : measures_(measures.all()), pools_(warm_ups), ranges_(measures.histograms().size()),
      count_groups_(ranges_.size()) {
    for (Pool& pool : pools_) {
        pool.values.resize(measures_.size());
        pool.groups.resize(std::min(measures_.size(), most_grouped_measures));
        pool.counts.resize(ranges_.size());
    }
}

void PooledReplications::add(const ReplicationSummary& replication) {
    for (std::size_t warm_up = 0; warm_up < pools_.size(); ++warm_up) {
        Pool& pool = pools_[warm_up];
        const ReplicationSummary::Measured& measured = replication.after.at(warm_up);
        for (std::size_t i = 0; i < pool.values.size(); ++i) {
            if (const std::optional<double> value = measured.values.at(i)) {
                Values& values = pool.values[i];
                values.first = values.differences.count() == 0 ? *value : values.first;
                values.differences.add(*value - values.first);
            }
        }
        for (std::size_t i = 0; i < pool.groups.size(); ++i) {
            pool.groups[i].resize(std::min<std::size_t>(size() + 1, pairing::replication_groups));
            if (const std::optional<double> value = measured.values[i]) {
                Slice& group = pool.groups[i][size() % pairing::replication_groups];
                group = {group.sum + *value, group.count + 1};
            }
        }
        for (std::size_t i = 0; i < ranges_.size(); ++i) {
            pool.counts[i].add(measured.counts.at(i));
        }
        pool.warm_up_customers.add(measured.warm_up_customers);
        pool.warm_up_time.add(measured.warm_up_time);
    }
    for (std::size_t i = 0; i < ranges_.size(); ++i) {
        ranges_[i].learn_ranges(replication.histograms.at(i));
        count_groups_[i].resize(std::min<std::size_t>(size() + 1, most_groups));
        count_groups_[i][size() % most_groups].add(replication.after.back().counts[i]);
    }
    customers_.add(replication.customers);
}

std::vector<Slice> PooledReplications::groups(std::size_t warm_up, std::size_t measure) const {
    const auto& all = pools_[warm_up].groups;
    return measure < all.size() ? all[measure] : std::vector<Slice>();
}

void PooledReplications::estimate(std::size_t warm_up, double confidence, bool with_intervals,
                                  Findings& findings) const {
    const Pool& pool = pools_[warm_up];
    HalfWidths half_widths(confidence);
    findings.estimates.clear();
    findings.estimates.reserve(measures_.size());
    for (std::size_t i = 0; i < measures_.size(); ++i) {
        const Measure& measure = measures_[i];
        const auto& [first, differences] = pool.values[i];
        if (measure.kind == Kind::quantile) {
            findings.estimates.push_back(quantile_of(
                measure, ranges_[measure.source], pool.counts[measure.source],
                count_groups_[measure.source], with_intervals ? most_groups : 0, half_widths));
        } else if (differences.count() == 0) {
            findings.estimates.push_back(estimate_of(measure, std::nullopt));
        } else if (measure.kind == Kind::maximum) {
            findings.estimates.push_back(estimate_of(measure, first + differences.most()));
        } else {
            findings.estimates.push_back(estimate_of(measure, first + differences.mean()));
            if (const std::uint64_t count = differences.count(); with_intervals && count > 1) {
                give_interval(findings.estimates.back(), measure.kind,
                              half_widths({differences.deviation() / std::sqrt(count), count}));
            }
        }
    }
    if (!ranges_.empty()) {
        describe_histogram(measures_, ranges_[0], pool.counts[0], findings);
    }
    findings.replications = size();
    findings.customers = customers_.mean();
    findings.warm_up_customers = pool.warm_up_customers.mean();
    findings.warm_up_time = pool.warm_up_time.mean();
}

} // namespace strata
