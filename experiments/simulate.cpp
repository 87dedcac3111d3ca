#include <strata/experiments/runs/trace_inputs.hpp>
#include <strata/experiments/simulate.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

/// `wanted` is a `RunJob`, a `CacheJob` or a `BranchJob` that has its input.
template <class Wanted>
Figures simulate(const Job& job, Wanted wanted) {
    wanted.machine = job.machine;
    for (const auto& [key, value] : job.settings) {
        wanted.settings.push_back({key, value, "settings"});
    }
    wanted.reading = {.format = job.format,
                      .program = {.arguments = job.arguments,
                                  .natively = job.allow_native,
                                  .to_run_natively = "allow_native"}};
    try {
        const Result result = experiments::run(wanted);
        experiments::require_no_fault(result);
        Figures figures{.warnings = result.warnings};
        for (const Statistic& each : result.stats) {
            figures.stats[each.name] = each.value.is_undefined()
                                           ? std::numeric_limits<double>::quiet_NaN()
                                           : each.number();
        }
        return figures;
    } catch (const experiments::WrongStream& wrong) {
        throw Error(fmt::format("{}: this trace holds only {}; give it to {}",
                                display_name(job.input), name_of(wrong.kind),
                                wrong.kind == StreamKind::references ? "count_caches"
                                                                     : "predict_branches"));
    }
}

} // namespace

double Figures::operator[](const std::string& name) const {
    if (const auto found = stats.find(name); found != stats.end()) {
        return found->second;
    }
    std::vector<std::string> names(stats.size());
    std::ranges::transform(stats, names.begin(), [](const auto& each) { return each.first; });
    throw Error("there is no statistic " + quote(name) + suggestion(name, names));
}

Figures run_machine(const Job& job) {
    return simulate(job, experiments::RunJob{.inputs = {job.input}});
}

Figures count_caches(const Job& job) {
    return simulate(job, experiments::CacheJob{.input = job.input});
}

Figures predict_branches(const Job& job) {
    return simulate(job, experiments::BranchJob{.input = job.input});
}

} // namespace strata
