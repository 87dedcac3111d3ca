#include <strata/experiments/compare/what_if.hpp>
#include <strata/experiments/observers/page_detail.hpp>
#include <strata/experiments/runs/machine_variants.hpp>
#include <strata/experiments/runs/sample_results.hpp>
#include <strata/experiments/runs/timed_run.hpp>
#include <strata/frontend/shared_stream.hpp>
#include <strata/system/machine/multicore.hpp>

#include <fmt/core.h>

namespace strata::experiments {
namespace {

/// Several observers of the pipeline as one.
struct PipelineObservers final : PipelineObserver {
    std::vector<PipelineObserver*> all;

    void on_graduate(const CommitRecord& commit) override {
        for (PipelineObserver* observer : all) {
            observer->on_graduate(commit);
        }
    }
};

void add_machine(const Machine& machine, Result& result) {
    result.stats = core_first(machine.node().statistics.read());
    result.series = machine.node().snapshots.series();
}

/// A run that is not sampled has only the extent, the statistics and the series.
SampleEstimate run_variant(const RunConfig& config, SeekingFrontEnd& front_end,
                           const OnProgress& on_progress) {
    if (config.sample) {
        return run_sampled(config, front_end, on_progress);
    }
    Result whole;
    const Extent extent = time_stream(config, front_end, on_progress, whole);
    return {
        .extent = extent, .statistics = std::move(whole.stats), .series = std::move(whole.series)};
}

bool needs_code(const RunJob& job) {
    return job.keeps_code || job.timeline || job.profile || job.detailed;
}

} // namespace

Extent time_stream(const MachineConfig& config, FrontEnd& front_end, const OnProgress& on_progress,
                   Result& result) {
    Machine machine(config, front_end.traits().registers);
    const Extent extent = machine.run(front_end, on_progress);
    add_machine(machine, result);
    return extent;
}

TimedRun::TimedRun(const RunJob& job, Policies policies)
    : job_(job),
      inputs_({job.inputs, job.machine, job.settings, job.plugins, job.reading, job.cores},
              std::move(policies), needs_code(job) ? &code : nullptr) {
    if (job.timeline) {
        Timeline::check(*job.timeline);
    }
    config_ = inputs_.set_up<RunConfig>();
    // A result is repeated with its what-if, unless it only serves as the machine of another run.
    job_.what_if |= inputs_.repeats_what_if() && job.settings.empty() && !job.timeline &&
                    !job.profile && !job.keeps_code;
    if (inputs_.is_multicore() && (config_.sample || job_.what_if)) {
        throw UsageError(fmt::format("{} is for a single core; leave it out, or run one input",
                                     job_.what_if ? "--what-if" : "sampling"));
    }
    inputs_.require_stream(StreamKind::instructions);
}

Result TimedRun::run(const Control& control, const Observers& observers) {
    if (!inputs_.is_multicore() && !config_.sample && !job_.what_if) {
        return run_observed(control, observers.pipeline);
    }
    if (job_.timeline || job_.profile || observers.pipeline != nullptr) {
        throw UsageError("a timeline, a profile or an observer follows every instruction of one "
                         "run on one core; leave it out, or the other cores, sampling and what-if");
    }
    return inputs_.is_multicore() ? run_cores(control) : run_variants(control);
}

Result TimedRun::run_cores(const Control& control) {
    MulticoreResult found;
    Result result = inputs_.replay_on_cores(
        [&](std::span<FrontEnd* const> front_ends, const OnProgress& on_progress) {
            found = run_multicore(config_, front_ends, on_progress);
            return found.extents;
        },
        control);
    result.stats = std::move(found.statistics);
    result.series = std::move(found.series);
    return result;
}

/// The machine and its what-ifs run side by side, on one reading of the input.
Result TimedRun::run_variants(const Control& control) {
    const std::vector<MachineVariant> variants =
        job_.what_if ? variants_of(config_) : std::vector<MachineVariant>();
    SampleEstimate own;
    std::vector<SampleEstimate> others(variants.size());
    Result result = inputs_.replay(
        [&](SeekingFrontEnd& front_end, const OnProgress& on_progress) {
            SharedStream stream(front_end, {});
            for (std::size_t i = 0; i < variants.size(); ++i) {
                stream.add_reader([&, i](SeekingFrontEnd& reader) {
                    others[i] = run_variant(variants[i].config, reader, nullptr);
                });
            }
            own = run_variant(config_, variants.empty() ? front_end : stream.first_reader(),
                              on_progress);
            stream.finish();
            return own.extent;
        },
        control);
    add_estimate(own, result);
    if (config_.sample) {
        check_sample(*config_.sample, own, result);
    }
    if (job_.what_if) {
        std::vector<Trial> trials;
        for (std::size_t i = 0; i < variants.size(); ++i) {
            trials.push_back(
                {variants[i].change, {.input = result.input, .config = result.config}});
            add_estimate(others[i], trials.back().result);
        }
        result.what_if = 1;
        add_what_if(trials, "core.ipc", false, result);
    }
    return result;
}

Result TimedRun::run_observed(const Control& control, PipelineObserver* observer) {
    PipelineObservers observers;
    std::optional<PageDetail> detail;
    if (job_.timeline) {
        observers.all.push_back(&timeline_.emplace(*job_.timeline, config_, code));
    }
    if (observer != nullptr) {
        observers.all.push_back(observer);
    }
    if (job_.profile || job_.detailed || keeps_profile) {
        observers.all.push_back(&profile_.emplace(config_, code));
    }
    if (job_.detailed) {
        observers.all.push_back(&detail.emplace(config_, code, !job_.timeline));
    }

    // The machine is built once the input is being read ahead, so that the two overlap.
    std::optional<Machine> machine;
    Result result = inputs_.replay(
        [&](FrontEnd& front_end, const OnProgress& on_progress) {
            Machine& made = machine.emplace(config_, front_end.traits().registers,
                                            observers.all.empty() ? nullptr : &observers);
            if (profile_) {
                made.node().hierarchy->listen(std::bind_front(&Profile::on_miss, &*profile_));
            }
            if (detail) {
                detail->follow(made.node().statistics);
            }
            return made.run(front_end, on_progress);
        },
        control);
    add_machine(*machine, result);

    if (job_.profile) {
        profile_->add_tables(result);
    }
    if (timeline_ && timeline_->empty()) {
        result.warnings.push_back(fmt::format("--timeline: the range lies beyond the {} measured "
                                              "instructions, which count from 0",
                                              result.count("core.instructions")));
    } else if (timeline_) {
        result.tables.push_back(timeline_->table());
    }
    if (detail) {
        detail->finish(result);
    }
    if (detail && !job_.profile) {
        profile_->add_tables(result, Profile::rows_for_a_page);
    }
    return result;
}

} // namespace strata::experiments
