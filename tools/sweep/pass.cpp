#include <strata/frontend/replay.hpp>
#include <strata/memory/counting/cache_family.hpp>
#include <strata/system/machine/multicore.hpp>
#include <strata/system/machine/run_input.hpp>
#include <strata/tools/studies/machine_runs.hpp>
#include <strata/tools/sweep/pass.hpp>
#include <strata/tools/views/machine/curve.hpp>
#include <strata/traces/reference_view.hpp>

#include <fmt/core.h>

namespace strata::sweep {
namespace {

/// One point on its way.
struct Job {
    Prepared prepared;
    Extent extent;
    Result result;
    std::string error;
};

/// Jobs that are served by one thread.
struct Team {
    std::vector<Job*> jobs;
    std::optional<CacheFamily::SharingKey> sharing;
};

/// What `work` throws is the failure of `jobs` alone.
void attempt(const std::vector<Job*>& jobs, const std::function<void()>& work) {
    std::string error;
    try {
        work();
    } catch (const std::bad_alloc&) {
        error = "out of memory; make the point smaller, or lower --threads";
    } catch (const std::exception& thrown) {
        error = thrown.what();
    }
    for (Job* job : jobs) {
        job->error = job->error.empty() ? error : job->error;
    }
}

Trace open_trace_of(const Study& study, const Prepared& prepared, const std::string& path) {
    ProgramOptions program = study.reading.program;
    program.output_to_errors = true;
    program.to_run_natively = "--allow-native";
    return open_run_input(path, study.reading.trace_options(), program, prepared.length,
                          prepared.resolved);
}

/// What is to be said of the input, once no thread reads it. Throws `Error` if the point failed.
Result conclude(const Study& study, const Prepared& prepared, const Trace& trace,
                const std::string& path, const Extent& extent) {
    InputOptions input = study.reading;
    input.path = path;
    input.skip = prepared.length.skip;
    Result result = result_of(trace, input, extent.stream_ended, prepared.length.goal());
    if (!result.outcome.fault.empty()) {
        throw Error(path + ": " + result.outcome.fault);
    }
    require_measured(trace, extent);
    return result;
}

void simulate(Job& job, FrontEnd& front_end, const OnProgress& on_progress) {
    Result& result = job.result;
    if (const auto* timed = std::get_if<RunConfig>(&job.prepared.config)) {
        Machine machine(*timed, front_end.traits().registers);
        job.extent = machine.run(front_end, on_progress);
        result.stats = studies::statistics_of(machine);
        result.series = machine.snapshots().series();
    } else if (const auto* counted = std::get_if<CacheRunConfig>(&job.prepared.config)) {
        CacheRun study(*counted);
        job.extent = study.run(front_end, on_progress);
        if (study.curve()) {
            result.tables.push_back(curve_table(*study.curve(), counted->curve));
        }
        study.finish();
        result.stats = study.statistics().read();
    } else {
        BranchRun study(std::get<BranchRunConfig>(job.prepared.config), front_end.traits().kind);
        job.extent = study.run(front_end, on_progress);
        result.stats = study.statistics().read();
    }
}

void simulate(const Team& team, FrontEnd& front_end, const OnProgress& on_progress) {
    if (!team.sharing || team.jobs.size() == 1) {
        simulate(*team.jobs[0], front_end, on_progress);
        return;
    }
    std::vector<CountingConfig> configs;
    configs.reserve(team.jobs.size());
    for (const Job* job : team.jobs) {
        configs.push_back(std::get<CacheRunConfig>(job->prepared.config).counting);
    }
    CacheFamily family(*team.sharing, configs);
    ReferenceView view(front_end.traits(), configs[0].line_bits());
    const auto measure = [&](Records records) { family.feed(view.of(records)); };
    const auto warm = [&](Records records) {
        measure(records);
        family.reset_counts();
    };
    const Extent extent = team.jobs[0]->prepared.length.run(front_end, warm, measure, on_progress);
    std::vector<std::vector<Statistic>> statistics = family.finish();
    for (std::size_t i = 0; i < team.jobs.size(); ++i) {
        team.jobs[i]->extent = extent;
        team.jobs[i]->result.stats = std::move(statistics[i]);
    }
}

/// Caches that are kin make a family, or one for each thread if they still have to be simulated.
std::vector<Team> form_teams(const std::vector<Job*>& jobs, unsigned threads) {
    constexpr std::size_t least_worth_a_thread = 8;
    std::vector<Team> teams;
    std::map<std::tuple<CacheFamily::SharingKey, std::uint64_t, std::uint64_t>, std::vector<Job*>>
        kin;
    for (Job* job : jobs) {
        const auto* counted = std::get_if<CacheRunConfig>(&job->prepared.config);
        const auto sharing = counted != nullptr && !counted->draws_curve && jobs.size() > 1
                                 ? CacheFamily::sharing_key_of(counted->counting)
                                 : std::nullopt;
        if (sharing) {
            kin[{*sharing, counted->length.warmup, counted->length.measured}].push_back(job);
        } else {
            teams.push_back({{job}});
        }
    }
    for (const auto& [key, members] : kin) {
        const CacheFamily::SharingKey& sharing = std::get<0>(key);
        const std::size_t count = std::clamp<std::size_t>(members.size() / least_worth_a_thread, 1,
                                                          sharing.stacked ? 1 : threads);
        teams.insert(teams.end(), count, {{}, sharing});
        for (std::size_t i = 0; i < members.size(); ++i) {
            teams[teams.size() - 1 - i % count].jobs.push_back(members[i]);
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

void feed_together(const std::vector<Team>& teams, Trace& trace, PassControl& control,
                   const OnProgress& on_progress) {
    SharedStream stream(trace, teams.size(), control.permits);
    std::vector<std::jthread> threads;
    for (std::size_t i = 0; i < teams.size(); ++i) {
        const auto serve = [&, i] {
            attempt(teams[i].jobs, [&] {
                const std::lock_guard permit(control.permits);
                SharedStream::Reader reader(stream, i);
                simulate(teams[i], reader, on_progress);
            });
            stream.leave(i);
        };
        attempt(teams[i].jobs, [&] { threads.emplace_back(serve); });
        if (threads.size() == i) {
            threads.emplace_back();
            stream.leave(i);
        }
    }
    stream.produce();
}

void run_on_trace(const Study& study, const std::vector<Job*>& jobs, PassControl& control) {
    const Prepared& first = jobs[0]->prepared;
    const std::vector<Team> teams = form_teams(jobs, control.threads);
    Trace trace = open_trace_of(study, first, first.traces[0]);
    trace.file().interrupt = &control.stop;
    const OnProgress on_progress = progress_into(control, trace.file(), first.length.goal());
    if (teams.size() == 1) {
        const std::lock_guard permit(control.permits);
        Replay replay(trace, &control.stop);
        simulate(teams[0], replay, on_progress);
    } else {
        feed_together(teams, trace, control, on_progress);
    }
    for (Job* job : jobs) {
        attempt({job}, [&] {
            const Result found = std::exchange(
                job->result, conclude(study, job->prepared, trace, first.traces[0], job->extent));
            job->result.stats = found.stats;
            job->result.series = found.series;
            job->result.tables = found.tables;
        });
    }
}

void run_on_cores(const Study& study, Job& job, PassControl& control) {
    const std::lock_guard permit(control.permits);
    const Prepared& prepared = job.prepared;
    std::deque<Trace> traces;
    std::deque<Replay> replays;
    std::vector<FrontEnd*> front_ends;
    for (const std::string& path : prepared.traces) {
        traces.push_back(open_trace_of(study, prepared, path));
        front_ends.push_back(&replays.emplace_back(traces.back(), &control.stop));
    }
    Multicore machine(std::get<RunConfig>(prepared.config), front_ends);
    const std::vector<Extent> extents = machine.run(
        progress_into(control, traces[0].file(), prepared.length.goal() * traces.size()));
    replays.clear();
    Result& result = job.result;
    for (std::size_t i = 0; i < traces.size(); ++i) {
        const Result own = conclude(study, prepared, traces[i], prepared.traces[i], extents[i]);
        result.cores.push_back({own.input, own.outcome});
        for (const std::string& warning : own.warnings) {
            if (std::ranges::count(result.warnings, warning) == 0) {
                result.warnings.push_back(warning);
            }
        }
    }
    result.input = result.cores[0].input;
    result.stats = machine.statistics();
    result.series = machine.series();
}

/// It jumps through its trace, and so shares no reading.
void run_sampled(const Study& study, Job& job, PassControl& control) {
    const std::lock_guard permit(control.permits);
    StudyOptions options{.input = study.reading, .machine = job.prepared.machine};
    options.input.path = job.prepared.traces[0];
    options.input.program.output_to_errors = true;
    options.input.program.to_run_natively = "--allow-native";
    StudyCommand command(options);
    command.set_up<RunConfig>();
    job.result = studies::run_machine(command, std::get<RunConfig>(job.prepared.config));
    if (!job.result.outcome.fault.empty()) {
        throw Error(options.input.path + ": " + job.result.outcome.fault);
    }
}

void run_model(Job& job, PassControl& control) {
    const auto& [source, study] = std::get<PreparedModel>(job.prepared.config);
    const std::string& path = source->path();
    job.result = {
        .input = {path.empty() ? source->parameters.peek("queue.kendall") : path, "model"},
        .config = job.prepared.resolved,
        .warnings = source->warnings};
    study->run({control.threads, &control.stop,
                [&control](std::uint64_t /*count*/, double share) { control.share_done = share; }},
               nullptr, job.result);
    if (!job.result.outcome.fault.empty()) {
        throw Error(job.result.input.path + ": " + job.result.outcome.fault);
    }
}

} // namespace

std::vector<Attempt> run_pass(const Grid& grid, const std::vector<Point>& points,
                              PassControl& control) {
    std::vector<Job> all(points.size());
    std::vector<Job*> ready;
    for (std::size_t i = 0; i < points.size(); ++i) {
        attempt({&all[i]}, [&] {
            all[i].prepared = grid.prepare(points[i].index);
            if (all[i].prepared.point.id != points[i].id) {
                throw Error("its settings or files changed after the sweep began; run it again");
            }
            ready.push_back(&all[i]);
        });
    }
    const Study& study = grid.study();
    if (!ready.empty()) {
        attempt(ready, [&] {
            if (study.is_of_models()) {
                run_model(*ready[0], control);
            } else if (ready[0]->prepared.is_sampled()) {
                run_sampled(study, *ready[0], control);
            } else if (study.cores != 0) {
                run_on_cores(study, *ready[0], control);
            } else {
                run_on_trace(study, ready, control);
            }
        });
    }
    for (Job* job : ready) {
        attempt({job}, [&] { grid.check_unchanged(job->prepared); });
    }
    std::vector<Attempt> attempts;
    for (Job& job : all) {
        job.result.config = std::move(job.prepared.resolved);
        attempts.push_back({std::move(job.result), std::move(job.error)});
    }
    return attempts;
}

} // namespace strata::sweep
