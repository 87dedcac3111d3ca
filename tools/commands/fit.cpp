#include <strata/kernel/analysis/fitting.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/tools/commands/fit.hpp>
#include <strata/tools/views/models/estimates.hpp>
#include <strata/tools/views/models/sample.hpp>
#include <strata/traces/tables/number_table.hpp>

#include <fmt/core.h>

#include <numeric>

namespace strata {
namespace {

constexpr std::size_t fewest_values = 5;
constexpr double rejected_below = 0.01;

void check_independence(const std::vector<double>& values, Result& result) {
    const TestResult first = autocorrelation_test(values, 1);
    const TestResult together = ljung_box(values, std::min<std::size_t>(10, values.size() / 4));
    result.stats.insert(result.stats.end(),
                        {{"autocorrelation.lag1", "", "of neighbouring values", first.statistic},
                         {"ljung_box.p", "", "of the first ten lags together", together.p}});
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

std::string ranking(const std::vector<FittedDistribution>& fits, Result& result) {
    ResultTable& table = result.tables.emplace_back(
        ResultTable{"fits",
                    {"distribution", "log_likelihood", "bic", "ks_distance", "ks_p", "chi_square",
                     "degrees_of_freedom", "chi_square_p"}});
    std::vector<Row> rows{{"Fit, best first", "BIC - best", "KS", "p", "chi-square", "df", "p"}};
    for (const FittedDistribution& fit : fits) {
        table.cells.insert(table.cells.end(), {fit.text, fit.log_likelihood, fit.criterion,
                                               fit.distance.statistic, fit.distance.p});
        Row& row = rows.emplace_back(Row{
            fit.text, fmt::format("{:.1f}", fit.criterion - fits[0].criterion),
            fmt::format("{:.4f}", fit.distance.statistic), fmt::format("{:.3f}", fit.distance.p)});
        if (const auto& classes = fit.classes) {
            table.cells.insert(table.cells.end(),
                               {classes->statistic, classes->degrees_of_freedom, classes->p});
            row.insert(row.end(), {fmt::format("{:.1f}", classes->statistic),
                                   std::to_string(classes->degrees_of_freedom),
                                   fmt::format("{:.3f}", classes->p)});
        } else {
            table.cells.insert(table.cells.end(), 3, std::string());
        }
    }
    return "\n" + aligned(rows, "lrrrrrr") +
           "A low p speaks against a fit. KS is lenient here, since the fits were made from these "
           "values.\n";
}

} // namespace

ExitStatus fit_command(const FitOptions& options) {
    Outputs outputs({options.path});
    Report report(options.results, outputs);
    NumberColumn data = read_number_column(options.path, options.column);
    std::vector<double>& values = data.values;
    if (options.gaps) {
        if (!std::is_sorted(values.begin(), values.end())) {
            throw Error(display_name(options.path) +
                        ": --gaps needs times that never fall; sort them");
        }
        std::adjacent_difference(values.begin(), values.end(), values.begin());
        values.erase(values.begin());
    }
    if (values.size() < fewest_values) {
        throw Error(fmt::format("{}: has {} values, and a fit needs at least {}",
                                display_name(options.path), values.size(), fewest_values));
    }
    Result result{.input = {options.path, "table"}};
    if (!data.assumption.empty()) {
        result.warnings.push_back(data.assumption);
    }
    const std::string described = describe_sample(values, result);
    check_independence(values, result);
    std::sort(values.begin(), values.end());
    const bool constant = values.front() == values.back();
    const std::vector<FittedDistribution> fits =
        constant ? std::vector<FittedDistribution>{{fmt::format("constant({})", values[0]), 1}}
                 : fit_distributions(values);
    if (fits.empty()) {
        throw Error(display_name(options.path) +
                    ": the values are too large or too small to fit; change their unit");
    }
    const FittedDistribution& best = fits[0];
    if (std::min(best.distance.p, best.classes.value_or(TestResult{}).p) < rejected_below) {
        result.warnings.push_back(fmt::format(
            "even the best fit is rejected at the 1% level, as rounded or very many values often "
            "are{}",
            options.gaps
                ? ""
                : fmt::format("; to draw from the data itself, write empirical(file='{}'{})",
                              options.path,
                              options.column.empty() ? "" : ", column='" + options.column + "'")));
    }
    const std::string table = ranking(fits, result);
    if (!options.results.html.empty() && !constant) {
        add_classes(values, Distribution::parse(best.text), result);
    }
    result.main_table = "fits";
    return report.deliver(
        result,
        fmt::format("The best fit is {}. In a model, write:\n\n  {} = \"{}\"\n\nData{}: {}\n{}",
                    best.text.substr(0, best.text.find('(')), options.gaps ? "arrivals" : "service",
                    best.text, data.name.empty() ? "" : " " + quote(data.name), described,
                    constant ? "" : table));
}

} // namespace strata
