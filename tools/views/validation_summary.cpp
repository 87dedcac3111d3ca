#include <strata/experiments/results/numbers.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/tools/views/validation_summary.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

using experiments::Difference;
using experiments::MeasuredSample;
using experiments::ModelFit;
using experiments::NamedResult;

std::string verdict(const std::string& name, const std::string& statistic, const ModelFit& fit,
                    double confidence) {
    const Difference& means = fit.means;
    std::string text = fmt::format(
        "{}: {} {} against {} measured: {}, {}.\nThe difference is {}; its {:g}% interval is {} to "
        "{}.\n",
        name, statistic, format_real(means.value, 4), format_real(means.baseline, 4),
        means.in_percent(), means.is_real() ? "a real difference" : "which may be chance",
        format_real(means.change(), 3), 100 * confidence, format_real((*means.interval)[0], 3),
        format_real((*means.interval)[1], 3));
    if (fit.distance) {
        text += fmt::format("The distributions {}: they lie up to {:.3f} apart (at {}), and chance "
                            "explains about {:.3f}.\n",
                            fit.distance->largest > fit.by_chance ? "differ" : "agree",
                            fit.distance->largest, format_real(fit.distance->at, 3), fit.by_chance);
    }
    return text;
}

std::string values_text(const std::vector<NamedResult>& models, const std::string& statistic,
                        const MeasuredSample& sample) {
    std::vector<Row> rows{{"", "measured"}};
    const auto add = [&](const std::string& name, double measured) {
        Row row{name, format_real(measured, 4)};
        for (const NamedResult& model : models) {
            if (model.result.find(name) == nullptr) {
                return;
            }
            row.push_back(with_interval(model.result, name));
        }
        rows.push_back(std::move(row));
    };
    for (const NamedResult& model : models) {
        rows[0].push_back(model.name);
    }
    add(statistic, sample.mean);
    if (statistic.ends_with(".mean")) {
        for (const int percent : {50, 90, 95, 99}) {
            add(fmt::format("{}.p{}", ModelFit::stem_of(statistic), percent),
                sample.quantile(percent / 100.0));
        }
    }
    return aligned(rows, "lr" + std::string(models.size(), 'l'));
}

} // namespace

std::string summarize_validation(const experiments::Validation& validation) {
    const auto& [models, data_name, statistic, confidence, sample, fits] = validation;
    std::string text;
    for (std::size_t i = 0; i < models.size(); ++i) {
        text += verdict(models[i].name, statistic, fits[i], confidence);
    }
    return fmt::format(
        "{}\n{}: {} values, {}\n\n{}", text, data_name, format_count(sample.sorted.size()),
        sample.batches == 0
            ? "taken as independent"
            : fmt::format("correlated with their neighbours, and so taken in {} batches",
                          sample.batches),
        values_text(models, statistic, sample));
}

} // namespace strata
