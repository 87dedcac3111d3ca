#include <strata/experiments/models/model_run.hpp>
#include <strata/experiments/runs/description.hpp>
#include <strata/system/plugins/loader.hpp>
#include <strata/system/sampling/sample_plan.hpp>

#include <filesystem>

namespace strata::experiments {

Description describe_subject(const std::string& subject, const std::string& machine,
                             Settings settings, const std::vector<std::string>& plugins) {
    Policies policies;
    for (const std::string& path : plugins) {
        load_plugin(path, policies);
    }
    const auto of = [&](const SetupRecord& setup, const Statistics& statistics) {
        return Description{policies, setup.resolved, statistics.read(), setup.loaded.files};
    };
    if (subject == "run") {
        const auto setup = set_up<RunConfig>(machine, settings, policies);
        return of(setup, Machine(setup.config, RegisterRoles{}).node().statistics);
    }
    if (subject == "cache") {
        const auto setup = set_up<CacheRunConfig>(machine, settings, policies);
        return of(setup, CacheRun(setup.config).statistics());
    }
    if (subject == "branch") {
        const auto setup = set_up<BranchRunConfig>(machine, settings, policies);
        return of(setup, BranchRun(setup.config, StreamKind::instructions).statistics());
    }

    const bool queue = subject == "queue";
    if (std::error_code ignored; !queue && !std::filesystem::exists(subject, ignored)) {
        throw UsageError("--for: " + quote(subject) +
                         " is not run, cache, branch, queue or a model file");
    }
    if (queue) {
        settings.insert(settings.begin(),
                        {{"queue.arrival_rate", "0.5"}, {"queue.service_rate", "1"}});
    }
    const ModelRun run({queue ? "" : subject, settings});
    return {policies, run.config(), run.model().statistics(), run.files()};
}

} // namespace strata::experiments
