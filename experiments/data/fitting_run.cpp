#include <strata/experiments/data/fitting_run.hpp>
#include <strata/experiments/data/sample.hpp>
#include <strata/traces/input/byte_source.hpp>
#include <strata/traces/tables/number_table.hpp>

#include <fmt/core.h>

#include <numeric>

namespace strata::experiments {
namespace {

constexpr std::size_t fewest_values = 5;
constexpr double rejected_below = 0.01;

void check_independence(const std::vector<double>& values, Result& result) {
    const TestResult first = autocorrelation_test(values, 1);
    const TestResult together = ljung_box(values, std::min<std::size_t>(10, values.size() / 4));
    result.stats.insert(
        result.stats.end(),
        {{"autocorrelation.lag1", "", "correlation between neighbouring values", first.statistic},
         {"ljung_box.p", "", "p-value of the Ljung-Box test, over up to ten lags", together.p}});
    if (std::is_sorted(values.begin(), values.end()) && values.front() != values.back()) {
        result.warnings.emplace_back(
            "the values are in rising order, and so look correlated; if they are times of arrival, "
            "fit the gaps between them with --gaps");
    } else if (std::min(first.p, together.p) < rejected_below / 2) {
        result.warnings.push_back(fmt::format(
            "the values are correlated ({:.2f} between neighbours, p = {:.2g}), and independent "
            "draws will not behave like them; replay them with list(file=...)",
            first.statistic, std::min(first.p, together.p)));
    }
}

ResultTable fits_table(const std::vector<FittedDistribution>& fits) {
    ResultTable table{"fits",
                      {"distribution", "log_likelihood", "bic", "ks_distance", "ks_p", "chi_square",
                       "degrees_of_freedom", "chi_square_p"}};
    for (const FittedDistribution& fit : fits) {
        table.cells.insert(table.cells.end(), {fit.text, fit.log_likelihood, fit.criterion,
                                               fit.distance.statistic, fit.distance.p});
        if (const auto& classes = fit.classes) {
            table.cells.insert(table.cells.end(),
                               {classes->statistic, classes->degrees_of_freedom, classes->p});
        } else {
            table.cells.insert(table.cells.end(), 3, std::string());
        }
    }
    return table;
}

} // namespace

Result FittingRun::run(const Control& /*control*/, const Observers& /*observers*/) {
    NumberColumn data = read_number_column(job_.path, job_.column);
    column_name = data.name;
    std::vector<double>& values = data.values;
    if (job_.gaps) {
        if (!std::is_sorted(values.begin(), values.end())) {
            throw Error(display_name(job_.path) +
                        ": --gaps needs times that never fall; sort them");
        }
        std::adjacent_difference(values.begin(), values.end(), values.begin());
        values.erase(values.begin());
    }
    if (values.size() < fewest_values) {
        throw Error(fmt::format("{}: has {} values, and a fit needs at least {}",
                                display_name(job_.path), values.size(), fewest_values));
    }
    Result result{.input = {job_.path, "table"}};
    if (!data.assumption.empty()) {
        result.warnings.push_back(data.assumption);
    }
    sample_words = describe_sample(values, result);
    check_independence(values, result);
    std::sort(values.begin(), values.end());
    constant = values.front() == values.back();
    fits = constant ? std::vector<FittedDistribution>{{fmt::format("constant({})", values[0]), 1}}
                    : fit_distributions(values);
    if (fits.empty()) {
        throw Error(display_name(job_.path) +
                    ": the values are too large or too small to fit; change their unit");
    }
    const FittedDistribution& best = fits[0];
    if (std::min(best.distance.p, best.classes.value_or(TestResult{}).p) < rejected_below) {
        result.warnings.push_back(fmt::format(
            "even the best fit is rejected at the 1% level, as rounded or very many values often "
            "are{}",
            job_.gaps ? ""
                      : fmt::format("; to draw from the data itself, write empirical(file='{}'{})",
                                    job_.path,
                                    job_.column.empty() ? "" : ", column='" + job_.column + "'")));
    }
    result.tables.push_back(fits_table(fits));
    if (job_.detailed && !constant) {
        add_classes(values, Distribution::parse(best.text), result);
    }
    result.main_table = "fits";
    return result;
}

} // namespace strata::experiments
