#include <strata/experiments/compare/difference.hpp>
#include <strata/kernel/analysis/batches.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/kernel/special_functions.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace strata::experiments {
namespace {

double number_or(const Result& result, std::string_view statistic, double otherwise) {
    const Statistic* const found = result.find(statistic);
    return found == nullptr ? otherwise : found->number();
}

bool is_random(const Result& result) {
    return !result.intervals.empty() || !setting_of(result, "run.generator").empty() ||
           result.find("sample.windows") != nullptr;
}

/// Whether the batches of the two hold the same customers, or the same windows of one trace.
bool in_step(const Result& a, const Result& b) {
    const auto agree = [&](const char* key) { return setting_of(a, key) == setting_of(b, key); };
    const auto equal = [&](const char* name) {
        return number_or(a, name, 0) == number_or(b, name, 0);
    };
    if (a.partial || b.partial ||
        !std::ranges::all_of(std::array{"run.seed", "run.generator", "run.customers", "run.until"},
                             agree)) {
        return false;
    }
    if (a.find("sample.windows") != nullptr) {
        return a.input.path == b.input.path && equal("sample.windows") &&
               std::ranges::all_of(
                   std::array{"run.skip", "run.warmup", "sample.period", "sample.window"}, agree);
    }
    const auto grew = [](const Result& result) {
        return parse_real(setting_of(result, "run.precision")).value_or(0) > 0;
    };
    return equal("run.replications") && (number_or(a, "run.replications", 1) > 1 ||
                                         equal("run.customers") || !(grew(a) || grew(b)));
}

std::optional<double> paired_half_width(const std::string& statistic, const Result& a,
                                        const Result& b, double confidence) {
    const std::vector<double> first = numbers_in(a, "batches", statistic);
    const std::vector<double> second = numbers_in(b, "batches", statistic);
    if (first.size() < 2 || first.size() != second.size() || !in_step(a, b)) {
        return std::nullopt;
    }
    std::vector<Slice> differences;
    differences.reserve(first.size());
    for (std::size_t i = 0; i < first.size(); ++i) {
        differences.push_back({second[i] - first[i], 1});
    }
    // A run whose batches were correlated took fewer and longer ones, and so does the pair.
    std::size_t batches = differences.size();
    for (const Result* result : {&a, &b}) {
        const double own = number_or(*result, "run.batches", 0);
        batches = own >= 2 && own < static_cast<double>(batches) ? static_cast<std::size_t>(own)
                                                                 : batches;
    }
    return spread_of(differences, batches).half_width(confidence);
}

} // namespace

std::string Difference::verdict() const {
    if (is_real()) {
        return change() > 0 ? "higher" : "lower";
    }
    if (change() == 0 && (!interval || (*interval)[0] == (*interval)[1])) {
        return "same";
    }
    return interval ? "unclear" : "untested";
}

std::string Difference::in_percent() const {
    const double half = is_random() ? ((*interval)[1] - (*interval)[0]) / 2 : 0;
    if (change() == 0 && half == 0) {
        return "0";
    }
    const double scale = 100 / std::abs(baseline);
    if (!std::isfinite(scale * change())) {
        return fmt::format("{:+.4g}", change()) + (half > 0 ? fmt::format(" +- {:.2g}", half) : "");
    }
    if (scale * std::max(half, std::abs(change())) < 0.0005) {
        return "~0";
    }
    const double finest = scale * (half > 0 ? half : std::abs(change()));
    const int decimals = finest < 0.01 ? 3 : finest < 0.1 ? 2 : 1;
    return fmt::format("{:+.{}f}%", scale * change(), decimals) +
           (half > 0 ? fmt::format(" +- {:.{}f}%", scale * half, decimals) : "");
}

Difference difference_in(const std::string& statistic, const Result& baseline, const Result& other,
                         double confidence) {
    Difference difference{baseline.number(statistic), other.number(statistic)};
    if (std::abs(difference.change()) <= 1e-12 * std::abs(difference.baseline) &&
        std::isfinite(difference.baseline)) {
        difference.value = difference.baseline; // only rounding parts them
    }
    const auto first = uncertainty_of(statistic, baseline);
    const auto second = uncertainty_of(statistic, other);
    double half_width = 0;
    if (!first || !second || !std::isfinite(difference.change())) {
        difference.method = Difference::Method::untested;
        return difference;
    }
    if (const auto paired = paired_half_width(statistic, baseline, other, confidence)) {
        difference.method = Difference::Method::paired;
        half_width = *paired;
    } else if (is_random(baseline) || is_random(other)) {
        difference.method = Difference::Method::unpaired;
        half_width = welch_half_width(*first, *second, confidence);
    }
    difference.interval = {difference.change() - half_width, difference.change() + half_width};
    return difference;
}

double confidence_of(const Result& result) {
    const double level =
        parse_real(setting_of(result, "run.confidence") + setting_of(result, "sample.confidence"))
            .value_or(0);
    const double share = level >= 50 ? level / 100 : level;
    return share >= 0.5 && share < 1 ? share : 0.95;
}

std::optional<Uncertainty> uncertainty_of(const std::string& statistic, const Result& result) {
    const auto found = result.intervals.find(statistic);
    if (found == result.intervals.end()) {
        return is_random(result) ? std::nullopt : std::optional(Uncertainty{});
    }
    const double value = result.number(statistic);
    const double half_width = std::max(value - found->second[0], found->second[1] - value);
    const double values =
        std::max({2.0, number_or(result, "run.replications", 0),
                  number_or(result, "run.batches", 0), number_or(result, "sample.windows", 0)});
    if (half_width < 0 || !std::isfinite(half_width + values)) {
        return std::nullopt;
    }
    return Uncertainty{half_width / student_quantile((1 + confidence_of(result)) / 2, values - 1),
                       values - 1};
}

double welch_half_width(const Uncertainty& a, const Uncertainty& b, double confidence) {
    const double error = std::hypot(a.error, b.error);
    if (error == 0 || !std::isfinite(error)) {
        return error;
    }
    const double freedom =
        1 / (std::pow(a.error / error, 4) / a.freedom + std::pow(b.error / error, 4) / b.freedom);
    return error * student_quantile((1 + confidence) / 2, freedom);
}

std::string setting_of(const Result& result, std::string_view key) {
    const auto found = std::ranges::find(result.config, key, &Parameter::key);
    return found == result.config.end() ? "" : found->shown;
}

std::vector<double> numbers_in(const Result& result, std::string_view table,
                               std::string_view column) {
    const auto found = std::ranges::find(result.tables, table, &ResultTable::name);
    if (found == result.tables.end()) {
        return {};
    }
    const std::vector<std::string>& columns = found->columns;
    const std::size_t first = std::ranges::find(columns, column) - columns.begin();
    if (columns.empty() ? !column.empty() : first == columns.size()) {
        return {};
    }
    std::vector<double> numbers;
    for (std::size_t i = first; i < found->cells.size();
         i += std::max<std::size_t>(1, columns.size())) {
        const double* const number = std::get_if<double>(&found->cells[i]);
        if (number == nullptr || !std::isfinite(*number)) {
            return {};
        }
        numbers.push_back(*number);
    }
    return numbers;
}

ResultTable blank_differences() {
    return {
        "differences",
        {"statistic", "result", "baseline", "value", "change", "low", "high", "verdict", "method"}};
}

void add_difference(const std::string& statistic, const std::string& result,
                    const Difference& difference, ResultTable& table) {
    constexpr std::array methods{"exact", "paired", "unpaired", "none"};
    table.cells.insert(table.cells.end(), {statistic, result, difference.baseline, difference.value,
                                           difference.change()});
    for (const std::size_t end : {0, 1}) {
        table.cells.push_back(difference.interval ? ResultTable::Cell((*difference.interval)[end])
                                                  : ResultTable::Cell(std::string()));
    }
    table.cells.emplace_back(difference.verdict());
    table.cells.emplace_back(std::string(methods.at(static_cast<std::size_t>(difference.method))));
}

} // namespace strata::experiments
