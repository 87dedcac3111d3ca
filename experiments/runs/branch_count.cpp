#include <strata/experiments/runs/branch_count.hpp>

#include <fmt/core.h>

namespace strata::experiments {

Extent predict_stream(const BranchRunConfig& config, FrontEnd& front_end,
                      const OnProgress& on_progress, Result& result) {
    BranchRun branches(config, front_end.traits().kind);
    const Extent extent = branches.run(front_end, on_progress);
    result.stats = branches.statistics().read();
    return extent;
}

BranchCount::BranchCount(const BranchJob& job)
    : job_(job), inputs_(TraceJob::of(job)), config_(inputs_.set_up<BranchRunConfig>()) {
    inputs_.require_stream(StreamKind::branches);
}

Result BranchCount::run(const Control& control, const Observers& /*observers*/) {
    BranchRun branches(config_, inputs_.first().traits().kind);
    Result result = inputs_.replay(
        [&](FrontEnd& front_end, const OnProgress& on_progress) {
            return branches.run(front_end, on_progress);
        },
        control);
    result.stats = branches.statistics().read();
    if (result.number("branch.branches") == 0 && !result.partial) {
        result.warnings.push_back(display_name(result.input.path) + ": the trace holds no branch");
    }

    ResultTable worst{"worst", {"address", "executions", "taken", "mispredictions"}};
    for (const BranchRun::Site& site : branches.worst(job_.worst)) {
        worst.cells.insert(worst.cells.end(), {fmt::format("{:#x}", site.address), site.executions,
                                               site.taken, site.mispredictions});
    }
    result.tables.push_back(std::move(worst));
    if (job_.tables) {
        for (const PredictorTable& table : branches.predictor().tables()) {
            result.tables.push_back({table.name, {}, {table.values.begin(), table.values.end()}});
        }
    }
    return result;
}

} // namespace strata::experiments
