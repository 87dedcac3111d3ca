// Runs two cores, a sampled run, a web site and a sweep, and then cancels a run from its progress.
#include <strata/experiments/experiment.hpp>

#include <iostream>

using namespace strata::experiments;

void tour(const std::string& trace, const std::string& site) {
    const strata::Setting short_run{"run.instructions", "200K"};

    const strata::Result cores = run(RunJob{.inputs = {trace, trace}, .settings = {short_run}});
    std::cout << "two cores: " << cores.number("core.cycles") << " cycles\n";

    const strata::Result sampled =
        run(RunJob{.inputs = {trace}, .settings = {{"sample.enabled", "true"}}});
    const auto [low, high] = sampled.intervals.at("core.ipc");
    std::cout << "sampled: IPC from " << low << " to " << high << '\n';

    const strata::Result served =
        run(ModelJob{.model = site, .settings = {{"run.customers", "5K"}}});
    std::cout << "web site: " << served.number("response.mean") << " s\n";

    const strata::Result sweep = run(SweepJob{
        .spec = {.inputs = {trace}, .settings = {short_run}, .axes = {{"core.rob", {"32..128"}}}}});
    const strata::ResultTable& points = *sweep.table("points");
    for (std::size_t row = 0; row < points.rows(); ++row) {
        std::cout << "ROB " << std::get<std::uint64_t>(points.at(row, "core.rob")) << ": "
                  << std::get<std::uint64_t>(points.at(row, "core.cycles")) << " cycles\n";
    }

    std::atomic<bool> cancel = false;
    const auto on_progress = [&cancel](std::uint64_t records, double /*share*/) {
        cancel = records >= 100'000;
    };
    const strata::Result stopped =
        run(RunJob{.inputs = {trace}}, {.interrupt = &cancel, .on_progress = on_progress});
    std::cout << (stopped.partial ? "cancelled" : "ended") << " after "
              << stopped.count("core.instructions") << " instructions\n";
}
