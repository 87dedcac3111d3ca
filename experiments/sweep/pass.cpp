#include <strata/experiments/runs/branch_count.hpp>
#include <strata/experiments/runs/cache_count.hpp>
#include <strata/experiments/runs/timed_run.hpp>
#include <strata/experiments/sweep/pass.hpp>
#include <strata/frontend/replay.hpp>
#include <strata/memory/counting/cache_family.hpp>
#include <strata/system/machine/run_input.hpp>
#include <strata/traces/reference_view.hpp>

#include <fmt/core.h>

#include <tuple>

namespace strata::sweep {
namespace {

/// One point on its way.
struct PointRun {
    Prepared prepared;
    Extent extent;
    Result result;
    std::string error;
};

/// Points that are served by one thread.
struct Team {
    std::vector<PointRun*> runs;
    std::optional<CacheFamily::SharingKey> sharing;
};

/// What `work` throws is the failure of `runs` alone.
void attempt(const std::vector<PointRun*>& runs, const std::function<void()>& work) {
    std::string error;
    try {
        work();
    } catch (const std::bad_alloc&) {
        error = "out of memory; make the point smaller, or lower --threads";
    } catch (const std::exception& thrown) {
        error = thrown.what();
    }
    for (PointRun* run : error.empty() ? std::vector<PointRun*>() : runs) {
        run->error = run->error.empty() ? error : run->error;
    }
}

/// The programs of a sweep leave standard output to its table.
experiments::Reading reading_of(const SweepSpec& spec) {
    experiments::Reading reading = spec.reading;
    reading.program.output_to_errors = true;
    reading.program.to_run_natively = "--allow-native";
    return reading;
}

Trace open_trace_of(const SweepSpec& spec, const Prepared& prepared, const std::string& path) {
    ProgramOptions program = reading_of(spec).program;
    return open_run_input(path, {spec.reading.format, spec.reading.allow_truncated}, program,
                          prepared.length, prepared.resolved);
}

/// What is to be said of the input, once no thread reads it. Throws `Error` if the point failed.
Result conclude(const SweepSpec& spec, const Prepared& prepared, const Trace& trace,
                const std::string& path, const Extent& extent) {
    Result result = experiments::result_of(trace, path, spec.reading, extent.stream_ended,
                                           prepared.length.skip, prepared.length.goal());
    experiments::require_no_fault(result);
    require_measured(trace, extent);
    return result;
}

void simulate(PointRun& run, FrontEnd& front_end, const OnProgress& on_progress) {
    const auto& config = run.prepared.config;
    if (const auto* timed = std::get_if<RunConfig>(&config)) {
        run.extent = experiments::time_stream(*timed, front_end, on_progress, run.result);
    } else if (const auto* counted = std::get_if<CacheRunConfig>(&config)) {
        run.extent = experiments::count_stream(*counted, front_end, on_progress, run.result);
    } else {
        run.extent = experiments::predict_stream(std::get<BranchRunConfig>(config), front_end,
                                                 on_progress, run.result);
    }
}

void simulate(const Team& team, FrontEnd& front_end, const OnProgress& on_progress) {
    if (!team.sharing || team.runs.size() == 1) {
        simulate(*team.runs[0], front_end, on_progress);
        return;
    }
    std::vector<CountingConfig> configs;
    configs.reserve(team.runs.size());
    for (const PointRun* run : team.runs) {
        configs.push_back(std::get<CacheRunConfig>(run->prepared.config).counting);
    }
    CacheFamily family(*team.sharing, configs);
    ReferenceView view(front_end.traits(), configs[0].line_bits());
    const auto measure = [&](Records records) { family.feed(view.of(records)); };
    const auto warm = [&](Records records) {
        measure(records);
        family.reset_counts();
    };
    const Extent extent = team.runs[0]->prepared.length.run(front_end, warm, measure, on_progress);
    std::vector<std::vector<Statistic>> statistics = family.finish();
    for (std::size_t i = 0; i < team.runs.size(); ++i) {
        team.runs[i]->extent = extent;
        team.runs[i]->result.stats = std::move(statistics[i]);
    }
}

/// Caches that are kin make a family, or one for each thread if they still have to be simulated.
std::vector<Team> form_teams(const std::vector<PointRun*>& runs, unsigned threads) {
    constexpr std::size_t least_worth_a_thread = 8;
    std::vector<Team> teams;
    std::map<std::tuple<CacheFamily::SharingKey, std::uint64_t, std::uint64_t>,
             std::vector<PointRun*>>
        kin;
    for (PointRun* run : runs) {
        const auto* counted = std::get_if<CacheRunConfig>(&run->prepared.config);
        const auto sharing = counted != nullptr && !counted->draws_curve && runs.size() > 1
                                 ? CacheFamily::sharing_key_of(counted->counting)
                                 : std::nullopt;
        if (sharing) {
            kin[{*sharing, counted->length.warmup, counted->length.measured}].push_back(run);
        } else {
            teams.push_back({{run}});
        }
    }
    for (const auto& [key, members] : kin) {
        const CacheFamily::SharingKey& sharing = std::get<0>(key);
        const std::size_t count = std::clamp<std::size_t>(members.size() / least_worth_a_thread, 1,
                                                          sharing.stacked ? 1 : threads);
        teams.insert(teams.end(), count, {{}, sharing});
        for (std::size_t i = 0; i < members.size(); ++i) {
            teams[teams.size() - 1 - i % count].runs.push_back(members[i]);
        }
    }
    return teams;
}

OnProgress progress_into(PassControl& control, const FileState& file, std::uint64_t goal) {
    return [&control, &file, goal](std::uint64_t used) {
        control.share_done =
            std::max(ratio(used, goal), ratio(file.position, file.length.value_or(0)));
    };
}

/// The first team runs on the caller's thread, which holds a permit.
void feed_together(const std::vector<Team>& teams, FrontEnd& source, PassControl& control,
                   const OnProgress& on_progress) {
    constexpr std::size_t batches_per_chunk = 8;
    SharedStream stream(source, {batches_per_chunk, &control.permits, &control.stop});
    const auto serve = [&on_progress](const Team& team, FrontEnd& reader) {
        attempt(team.runs, [&] { simulate(team, reader, on_progress); });
    };
    for (const Team& team : std::span(teams).subspan(1)) {
        attempt(team.runs, [&] {
            stream.add_reader([&serve, &team](FrontEnd& reader) { serve(team, reader); });
        });
    }
    serve(teams[0], stream.first_reader());
    stream.finish();
}

void run_on_trace(const SweepSpec& spec, const std::vector<PointRun*>& runs, PassControl& control) {
    const Prepared& first = runs[0]->prepared;
    const std::vector<Team> teams = form_teams(runs, control.threads);
    Trace trace = open_trace_of(spec, first, first.traces[0]);
    const OnProgress on_progress = progress_into(control, trace.file(), first.length.goal());
    {
        const Permit permit(&control.permits);
        Replay replay(trace, &control.stop);
        teams.size() == 1 ? simulate(teams[0], replay, on_progress)
                          : feed_together(teams, replay, control, on_progress);
    }
    for (PointRun* run : runs) {
        attempt({run}, [&] {
            const Result found = std::exchange(
                run->result, conclude(spec, run->prepared, trace, first.traces[0], run->extent));
            run->result.stats = found.stats;
            run->result.series = found.series;
            run->result.tables = found.tables;
        });
    }
}

/// A point that shares no reading is a job like any other: a model, a machine of several cores, or
/// a sampled run, which jumps through its trace.
void run_by_itself(const Grid& grid, PointRun& run, PassControl& control) {
    const Control own{
        control.threads, &control.stop,
        [&control](std::uint64_t /*count*/, double share) { control.share_done = share; }};
    const Prepared& prepared = run.prepared;
    if (const auto* model = std::get_if<std::unique_ptr<experiments::ModelRun>>(&prepared.config)) {
        run.result = (*model)->run(own, {});
        return;
    }
    const SweepSpec& spec = grid.spec();
    const Permit permit(&control.permits);
    experiments::RunJob job{.inputs = prepared.traces,
                            .machine = prepared.machine,
                            .settings = prepared.settings,
                            .reading = reading_of(spec)};
    if (spec.cores != 0) {
        job.cores = spec.cores;
    }
    run.result = experiments::TimedRun(job, grid.policies()).run(own, {});
    experiments::require_no_fault(run.result);
}

} // namespace

std::vector<Attempt> run_pass(const Grid& grid, const std::vector<Point>& points,
                              PassControl& control) {
    std::vector<PointRun> all(points.size());
    std::vector<PointRun*> ready;
    for (std::size_t i = 0; i < points.size(); ++i) {
        attempt({&all[i]}, [&] {
            all[i].prepared = grid.prepare(points[i].index);
            if (all[i].prepared.point.id != points[i].id) {
                throw Error("its settings or files changed after the sweep began; run it again");
            }
            ready.push_back(&all[i]);
        });
    }
    const SweepSpec& spec = grid.spec();
    if (!ready.empty()) {
        attempt(ready, [&] {
            if (ready[0]->prepared.point.stream.empty()) {
                run_by_itself(grid, *ready[0], control);
            } else {
                run_on_trace(spec, ready, control);
            }
        });
    }
    for (PointRun* run : ready) {
        attempt({run}, [&] { grid.check_unchanged(run->prepared); });
    }
    std::vector<Attempt> attempts;
    for (PointRun& run : all) {
        run.result.config = std::move(run.prepared.resolved);
        run.result.given = std::move(run.prepared.given);
        // A key that only some points use is no mistake. The sweep warns of one that none uses.
        for (const std::string& warning : run.prepared.unused_warnings) {
            std::erase(run.result.warnings, warning);
        }
        attempts.push_back({std::move(run.result), std::move(run.error)});
    }
    return attempts;
}

} // namespace strata::sweep
