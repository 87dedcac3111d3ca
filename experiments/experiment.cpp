#include <strata/experiments/compare/comparison_run.hpp>
#include <strata/experiments/data/fitting_run.hpp>
#include <strata/experiments/models/model_run.hpp>
#include <strata/experiments/runs/branch_count.hpp>
#include <strata/experiments/runs/cache_count.hpp>
#include <strata/experiments/runs/timed_run.hpp>
#include <strata/experiments/sweep/sweep_run.hpp>

#include <tuple>

namespace strata::experiments {
namespace {

/// The class that prepares each kind of `Job`, in that variant's order.
using Preparers = std::tuple<TimedRun, CacheCount, BranchCount, ModelRun, sweep::SweepRun,
                             ComparisonRun, FittingRun>;

template <std::size_t Kind = 0>
std::unique_ptr<PreparedJob> prepare(const Job& job) {
    if constexpr (Kind + 1 < std::variant_size_v<Job>) {
        if (job.index() != Kind) {
            return prepare<Kind + 1>(job);
        }
    }
    return std::make_unique<std::tuple_element_t<Kind, Preparers>>(std::get<Kind>(job));
}

} // namespace

Experiment::Experiment(const Job& job) : prepared_(prepare(job)) {}
Experiment::Experiment(Experiment&&) noexcept = default;
Experiment& Experiment::operator=(Experiment&&) noexcept = default;
Experiment::~Experiment() = default;

const std::vector<std::string>& Experiment::files() const {
    return prepared_->files();
}

std::string_view Experiment::progress_unit() const {
    return prepared_->progress_unit();
}

const CodeMap& Experiment::code() const {
    return prepared_->code;
}

Result Experiment::run(const Control& control, const Observers& observers) {
    if (std::exchange(has_run_, true)) {
        throw UsageError(
            "an experiment runs once, since its inputs are then used up; make another");
    }
    if (observers.pipeline != nullptr && dynamic_cast<TimedRun*>(prepared_.get()) == nullptr) {
        throw UsageError("only a RunJob has a pipeline to observe; leave the observer out");
    }
    if (observers.on_path && dynamic_cast<ModelRun*>(prepared_.get()) == nullptr) {
        throw UsageError("only a ModelJob has a sample path; leave on_path out");
    }
    return prepared_->run(control, observers);
}

Result run(const Job& job, const Control& control, const Observers& observers) {
    return Experiment(job).run(control, observers);
}

Control control_of_part(const Control& control, std::size_t index, std::size_t count) {
    Control part = control;
    if (control.on_progress) {
        part.on_progress = [&control, index, count](std::uint64_t done, double share) {
            control.on_progress(done, (static_cast<double>(index) + std::min(share, 1.0)) /
                                          static_cast<double>(count));
        };
    }
    return part;
}

} // namespace strata::experiments
