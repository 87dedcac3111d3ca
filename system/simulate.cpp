#include <strata/frontend/replay.hpp>
#include <strata/system/config/setup.hpp>
#include <strata/system/machine/run_input.hpp>
#include <strata/system/simulate.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

struct Counted {
    Extent extent;
    std::vector<Statistic> statistics;
};

Counted study(const MachineConfig& config, FrontEnd& front_end) {
    Machine machine(config, front_end.traits().registers);
    return {machine.run(front_end), machine.statistics().read()};
}

Counted study(const CacheRunConfig& config, FrontEnd& front_end) {
    CacheRun caches(config);
    const Extent extent = caches.run(front_end);
    caches.finish();
    return {extent, caches.statistics().read()};
}

Counted study(const BranchRunConfig& config, FrontEnd& front_end) {
    BranchRun branches(config, front_end.traits().kind);
    return {branches.run(front_end), branches.statistics().read()};
}

/// It takes a stream of instructions, or one of `kind`.
template <class Config>
Figures simulate(const Job& job, StreamKind kind) {
    std::vector<Setting> settings;
    settings.reserve(job.settings.size());
    for (const auto& [key, value] : job.settings) {
        settings.push_back({key, value, "settings"});
    }
    const Setup<Config> setup = set_up<Config>(job.machine, settings);
    const RunLength& length = setup.config.length;
    ProgramOptions program{.arguments = job.arguments,
                           .natively = job.allow_native,
                           .to_run_natively = "allow_native"};
    Trace trace = open_run_input(job.input, {job.format}, program, length, setup.resolved);
    if (const StreamKind held = trace.traits().kind;
        held != kind && held != StreamKind::instructions) {
        throw Error(
            fmt::format("{}: this trace holds only {}; give it to {}", trace.name(), name_of(held),
                        held == StreamKind::references ? "count_caches" : "predict_branches"));
    }
    const Counted counted = [&] {
        Replay replay(trace);
        return study(setup.config, replay);
    }();
    require_measured(trace, counted.extent);
    const Outcome outcome = trace.outcome().value_or(Outcome{});
    if (!outcome.fault.empty()) {
        throw Error(trace.name() + ": " + outcome.fault);
    }
    Figures figures{.warnings = outcome.warnings};
    if (!trace.assumption().empty()) {
        figures.warnings.push_back(trace.assumption());
    }
    if (counted.extent.measured < length.measured) {
        figures.warnings.push_back(trace.name() + ": there are only " + trace.extent());
    }
    for (const Statistic& each : counted.statistics) {
        figures.stats[each.name] = each.number();
    }
    return figures;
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
    return simulate<MachineConfig>(job, StreamKind::instructions);
}

Figures count_caches(const Job& job) {
    return simulate<CacheRunConfig>(job, StreamKind::references);
}

Figures predict_branches(const Job& job) {
    return simulate<BranchRunConfig>(job, StreamKind::branches);
}

} // namespace strata
