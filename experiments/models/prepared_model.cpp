#include <strata/experiments/models/prepared_model.hpp>
#include <strata/kernel/analysis/pairing.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/kernel/variates/tails.hpp>
#include <strata/traces/input/byte_source.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

/// The number of statistics `run.*`, which follow the estimates.
constexpr std::size_t run_statistics = 5;

/// The series that serve a comparison become the tables `batches` and `NAME_quantiles`.
void add_series(const std::vector<Snapshots::Series>& all, Result& result) {
    ResultTable batches{"batches"};
    std::vector<const std::vector<double>*> columns;
    for (const Snapshots::Series& series : all) {
        if (series.name.starts_with(pairing::batches_prefix)) {
            batches.columns.push_back(series.name.substr(pairing::batches_prefix.size()));
            columns.push_back(&series.totals);
        } else if (series.name.starts_with(pairing::quantiles_prefix)) {
            result.tables.push_back(
                {series.name.substr(pairing::quantiles_prefix.size()) + "_quantiles",
                 {},
                 {series.totals.begin(), series.totals.end()}});
        } else {
            result.series.push_back(series);
        }
    }
    if (columns.empty()) {
        return;
    }
    for (std::size_t row = 0; row < columns[0]->size(); ++row) {
        for (const std::vector<double>* column : columns) {
            batches.cells.emplace_back(column->at(row));
        }
    }
    result.tables.push_back(std::move(batches));
}

/// Warns of each distribution with an infinite variance, whose averages are not normally
/// distributed in a run of any length. Queues and networks are left out, since they judge their own
/// times station by station.
void warn_of_infinite_variance(Result& result) {
    for (const Parameter& parameter : result.config) {
        const auto* const text = std::get_if<std::string>(&parameter.value);
        if (text != nullptr && parameter.key == "model" &&
            (*text == "queue" || *text == "network")) {
            return;
        }
        // No other family can have an infinite variance.
        if (text == nullptr || !lower_case(trim(*text)).starts_with("pareto")) {
            continue;
        }
        try {
            if (has_infinite_moment(Distribution::parse(*text), 2)) {
                result.warnings.push_back(fmt::format(
                    "{} = {} has an infinite variance, so the means that depend on it have no "
                    "sound "
                    "interval, and a mean wait may be infinite; read the percentiles instead",
                    parameter.key, quote(*text)));
            }
        } catch (const Error&) {
            continue; // the text is a name or a path, and no distribution
        }
    }
}

} // namespace

std::unique_ptr<PreparedModel> prepare_model(ModelSource& source, bool events) {
    Parameters& parameters = source.parameters;
    const std::vector<ModelKind> kinds = model_kinds();
    std::vector<std::string> names;
    std::vector<std::string> sections;
    std::string implied;
    for (const ModelKind& kind : kinds) {
        names.push_back(kind.name);
        sections.push_back("[" + kind.section + "]");
        implied = parameters.members(kind.section).empty() ? implied : kind.name;
    }
    if (implied.empty() && !parameters.has("model")) {
        throw Error(display_name(source.path()) + ": this is no model; one has a table " +
                    alternatives(sections) + ", as those in examples/ do");
    }
    const std::string name = parameters.choice("model", implied, names, "the kind of model");
    parameters.advise("`strata list keys --for " + (name == "queue" ? name : "MODEL") +
                      "` shows them all");
    auto model =
        kinds[std::find(names.begin(), names.end(), name) - names.begin()].prepare(source, events);
    parameters.refuse_unread("", 0);
    return model;
}

void add_findings(const Findings& findings, Result& result) {
    result.stats.reserve(result.stats.size() + findings.estimates.size() + run_statistics);
    for (const Estimate& estimate : findings.estimates) {
        result.stats.push_back(estimate);
        if (estimate.interval) {
            result.intervals[estimate.name] = *estimate.interval;
        }
    }
    if (!findings.histogram.bins.empty()) {
        ResultTable& table = result.tables.emplace_back(
            ResultTable{findings.histogram.name + "_histogram", {"up_to", "share"}});
        for (const Bin& bin : findings.histogram.bins) {
            table.cells.insert(table.cells.end(), {bin.end, bin.share});
        }
    }
    add_series(findings.series, result);
    result.warnings.insert(result.warnings.end(), findings.warnings.begin(),
                           findings.warnings.end());
    if (!result.intervals.empty()) {
        warn_of_infinite_variance(result);
    }
    result.partial |= findings.partial;
    if (result.find("run.replications") == nullptr) {
        result.stats.insert(
            result.stats.end(),
            {{"run.replications", "runs", "independent runs that were made", findings.replications},
             {"run.batches", "batches", "batch means behind the intervals of a single run",
              findings.batches},
             {"run.customers", "customers", "customers who finished in each run, warm-up included",
              findings.customers},
             {"run.warmup_customers", "customers", "customers left out of each run as warm-up",
              findings.warm_up_customers},
             {"run.warmup_time", "time", "time at which the warm-up ended",
              findings.warm_up_time}});
    }
}

void add_exact(const std::map<std::string, double>& values, Result& result) {
    for (const Statistic& statistic : result.stats) {
        if (const auto found = values.find(statistic.name);
            found != values.end() && std::isfinite(found->second)) {
            result.exact.insert(*found);
        }
    }
}

std::vector<Statistic> statistics_of(const Measures& measures) {
    Findings findings;
    for (const Measures::Measure& measure : measures.all()) {
        findings.estimates.push_back({{measure.name, measure.unit, measure.description}});
    }
    Result result;
    add_findings(findings, result);
    return result.stats;
}

} // namespace strata
