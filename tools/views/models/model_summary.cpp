#include <strata/experiments/compare/difference.hpp>
#include <strata/tools/views/models/continuous_summary.hpp>
#include <strata/tools/views/models/deadlock_summary.hpp>
#include <strata/tools/views/models/disk_summary.hpp>
#include <strata/tools/views/models/estimates.hpp>
#include <strata/tools/views/models/gpss_summary.hpp>
#include <strata/tools/views/models/markov_summary.hpp>
#include <strata/tools/views/models/model_summary.hpp>
#include <strata/tools/views/models/network_summary.hpp>
#include <strata/tools/views/models/scheduler_summary.hpp>
#include <strata/tools/views/models/site_summary.hpp>

namespace strata {
namespace {

/// Returns false if `model` is not of the kind that `summarize` takes.
template <class Details>
bool try_summary(std::string (*summarize)(const Details&, const Result&),
                 const PreparedModel& model, const Result& result, std::string& text) {
    const auto* const details = dynamic_cast<const Details*>(&model);
    text = details == nullptr ? "" : summarize(*details, result);
    return details != nullptr;
}

} // namespace

std::string summarize_model(const PreparedModel& model, const Result& result) {
    std::string text;
    const auto any_of = [&](auto... summaries) {
        return (try_summary(summaries, model, result, text) || ...);
    };
    if (any_of(summarize_network, summarize_site, summarize_disk, summarize_gpss, summarize_markov,
               summarize_scheduler, summarize_deadlock, continuous::summarize)) {
        return text;
    }
    std::vector<std::string> names(result.stats.size());
    std::ranges::transform(result.stats, names.begin(), &Statistic::name);
    return estimate_table(result, names, experiments::confidence_of(result));
}

} // namespace strata
