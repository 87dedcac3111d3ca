#include <strata/experiments/compare/difference.hpp>
#include <strata/experiments/compare/validation.hpp>
#include <strata/kernel/analysis/pairing.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/traces/tables/number_table.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace strata::experiments {
namespace {

Distance distance_between(const std::vector<double>& a, const std::vector<double>& b) {
    Distance distance;
    double gap = 0;
    double before = 0;
    for (std::size_t i = 0, j = 0; i < a.size() || j < b.size();) {
        const double value = j == b.size() || (i < a.size() && a[i] < b[j]) ? a[i] : b[j];
        // A time that is constant in the model comes out of its clock a little rounded.
        const double alike = value + 1e-6 * std::abs(value);
        distance.area += gap * (value - before);
        before = value;
        i = std::ranges::upper_bound(a, alike) - a.begin();
        j = std::ranges::upper_bound(b, alike) - b.begin();
        gap = std::abs(ratio(i, a.size()) - ratio(j, b.size()));
        if (gap > distance.largest) {
            distance.largest = gap;
            distance.at = value;
        }
    }
    return distance;
}

void add_statistics(const ModelFit& fit, const std::string& ending, Result& comparison) {
    const auto add = [&](const std::string& name, double value) {
        comparison.stats.push_back({.name = name + ending, .value = value});
    };
    add("model.mean", fit.means.value);
    add("difference.mean", fit.means.change());
    comparison.intervals["difference.mean" + ending] = *fit.means.interval;
    if (fit.distance) {
        add("distance.ks", fit.distance->largest);
        add("distance.ks_by_chance", fit.by_chance);
        add("distance.wasserstein", fit.distance->area);
    }
}

void add_warnings(const std::string& name, const std::string& statistic, const ModelFit& fit,
                  std::vector<std::string>& warnings) {
    if (!fit.has_own_interval) {
        warnings.push_back(fmt::format("{}: {} has no interval, so that of the difference allows "
                                       "only for the spread of the measurements",
                                       name, statistic));
    }
    if (!fit.distance && statistic.ends_with(".mean")) {
        warnings.push_back(fmt::format("{}: it keeps no distribution for {}, so only the means are "
                                       "compared",
                                       name, statistic));
    }
    for (const auto& [unit, times] : {std::pair{"ms", 1e3}, {"us", 1e6}, {"ns", 1e9}}) {
        if (const double over = fit.means.baseline / fit.means.value / times;
            over > 0.2 && over < 5) {
            warnings.push_back(fmt::format("the measurements are about {:g} times the model's; if "
                                           "they are in {}, give --unit {}",
                                           times, unit, unit));
        }
    }
}

ResultTable distributions_of(const std::vector<NamedResult>& models,
                             const std::vector<ModelFit>& fits, const MeasuredSample& sample) {
    ResultTable table{"distributions", {"share", "measured"}};
    const auto is_drawn = [](const ModelFit& fit) {
        return fit.quantiles.size() == pairing::quantiles;
    };
    for (std::size_t model = 0; model < fits.size(); ++model) {
        if (is_drawn(fits[model])) {
            table.columns.push_back(models[model].name);
        }
    }
    for (std::size_t i = 0; i < pairing::quantiles; ++i) {
        const double share = pairing::share_of_quantile(i);
        table.cells.insert(table.cells.end(), {share, sample.quantile(share)});
        for (const ModelFit& fit : fits) {
            if (is_drawn(fit)) {
                table.cells.emplace_back(fit.quantiles[i]);
            }
        }
    }
    return table;
}

} // namespace

MeasuredSample::MeasuredSample(const Measurements& measured, std::vector<std::string>& warnings)
    : sorted(measured.values), size(static_cast<double>(sorted.size())),
      mean(std::accumulate(sorted.begin(), sorted.end(), 0.0) / size) {
    std::ranges::sort(sorted);
    for (const double value : sorted) {
        variance += (value - mean) * (value - mean) / (size - 1);
    }
    uncertainty = {std::sqrt(variance / size), size - 1};
    constexpr std::size_t fewest_to_batch = 40;
    const std::vector<double>& values = measured.values;
    if (values.size() < fewest_to_batch || variance == 0) {
        return;
    }
    if (std::ranges::is_sorted(values) || std::ranges::is_sorted(values, std::greater{})) {
        warnings.push_back(measured.name + ": the values are sorted, so they were taken for "
                                           "independent; give them in the order of time");
    } else if (autocorrelation(values, 1) > 2.33 / std::sqrt(size)) { // one-sided, at 1%
        take_batches(measured, warnings);
    }
}

void MeasuredSample::take_batches(const Measurements& measured,
                                  std::vector<std::string>& warnings) {
    std::vector<Slice> slices;
    slices.reserve(sorted.size());
    for (const double value : measured.values) {
        slices.push_back({value, 1});
    }
    const BatchMeans means = *batch_means(slices);
    batches = means.spread.values;
    uncertainty = {std::max(uncertainty.error, means.spread.error),
                   static_cast<double>(batches - 1)};
    if (!means.sound) {
        warnings.push_back(measured.name + ": the values drift or are strongly correlated, so "
                                           "the interval may be too narrow; measure for longer");
    }
}

double MeasuredSample::quantile(double share) const {
    return sorted[static_cast<std::size_t>(std::max(1.0, std::ceil(share * size - 1e-9))) - 1];
}

ModelFit::ModelFit(const NamedResult& model, const std::string& statistic,
                   const MeasuredSample& sample, double confidence)
    : means{sample.mean, model.result.number(statistic), Difference::Method::untested} {
    const std::optional<Uncertainty> own = uncertainty_of(statistic, model.result);
    const double half_width =
        welch_half_width(sample.uncertainty, own.value_or(Uncertainty{}), confidence);
    means.method = Difference::Method::unpaired;
    means.interval = {means.change() - half_width, means.change() + half_width};
    has_own_interval = own.has_value();
    if (statistic.ends_with(".mean")) {
        quantiles = numbers_in(model.result, stem_of(statistic) + "_quantiles");
        std::ranges::sort(quantiles);
    }
    if (quantiles.empty()) {
        return;
    }
    distance = distance_between(sample.sorted, quantiles);
    // Each side counts for as many independent values as would give its mean the same error.
    const double inverse_size =
        sample.variance == 0
            ? 1 / sample.size
            : (std::pow(sample.uncertainty.error, 2) +
               std::min(std::pow(own.value_or(Uncertainty{}).error, 2), sample.variance)) /
                  sample.variance;
    by_chance = std::min(1.0, std::sqrt(-std::log((1 - confidence) / 2) / 2 * inverse_size) +
                                  0.5 / static_cast<double>(quantiles.size()));
}

Measurements read_measurements(const std::string& path, const std::string& column,
                               const std::string& unit, std::vector<std::string>& warnings) {
    const std::optional<double> scale = unit.empty() ? 1
                                        : std::isalpha(static_cast<unsigned char>(unit[0])) != 0
                                            ? parse_duration("1" + unit)
                                            : std::nullopt;
    if (!scale) {
        throw UsageError("--unit: " + quote(unit) + " is not ns, us, ms, s, min, h or d");
    }
    NumberColumn read = read_number_column(path, column);
    if (!read.assumption.empty()) {
        warnings.push_back(read.assumption);
    }
    if (read.values.size() < 2) {
        throw Error(display_name(path) + ": one value gives no interval; measure at least two");
    }
    for (double& value : read.values) {
        value *= *scale;
    }
    return {display_name(path), std::move(read.values)};
}

Validation::Validation(const std::vector<NamedResult>& results, const Measurements& measured,
                       const ComparisonFocus& focus, Result& comparison)
    : models(results), data_name(measured.name),
      statistic(focus.statistics.empty() ? "response.mean" : focus.statistics[0]),
      confidence(focus.confidence), sample(measured, comparison.warnings) {
    statistic += models[0].result.find(statistic + ".mean") != nullptr ? ".mean" : "";
    comparison.stats = {{.name = "measured.count", .value = std::uint64_t{sample.sorted.size()}},
                        {.name = "measured.mean", .value = sample.mean}};
    const double half_width = welch_half_width(sample.uncertainty, {}, focus.confidence);
    comparison.intervals["measured.mean"] = {sample.mean - half_width, sample.mean + half_width};
    ResultTable differences = blank_differences();
    ResultTable names{"results", {}, {measured.name}};
    for (const NamedResult& model : models) {
        if (focus.statistics.empty() && model.result.find(statistic) == nullptr) {
            throw Error(model.name +
                        " has no response time; say what was measured with --statistic");
        }
        require_statistic(model, statistic);
        const ModelFit& fit = fits.emplace_back(model, statistic, sample, focus.confidence);
        add_statistics(fit, fits.size() == 1 ? "" : fmt::format(".{}", fits.size()), comparison);
        add_warnings(model.name, statistic, fit, comparison.warnings);
        add_difference(statistic, model.name, fit.means, differences);
        names.cells.emplace_back(model.name);
    }
    comparison.main_table = differences.name;
    comparison.tables = {std::move(differences),
                         std::move(names),
                         {"headline", {}, {statistic}},
                         distributions_of(models, fits, sample)};
}

} // namespace strata::experiments
