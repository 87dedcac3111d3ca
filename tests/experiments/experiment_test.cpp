#include "scratch_file.hpp"
#include <strata/experiments/experiment.hpp>
#include <strata/experiments/results/saved_result.hpp>

#include <catch2/catch.hpp>

#include <future>

namespace strata::test {
namespace {

using namespace experiments;

const std::string sample = STRATA_ROOT "/traces/samples/sort.strata";
const std::string site = STRATA_ROOT "/examples/website.toml";
const Setting short_run{"run.instructions", "30K"};
const Settings mm1{{"queue.kendall", "M/M/1"},
                   {"queue.arrival_rate", "0.5"},
                   {"queue.service_rate", "1"},
                   {"run.customers", "100K"}};

struct CommitCounter final : PipelineObserver {
    std::uint64_t commits = 0;
    Tick last_cycle = 0;

    void on_graduate(const CommitRecord& commit) override {
        ++commits;
        last_cycle = commit.times.graduate;
    }
};

} // namespace

TEST_CASE("an observer sees every measured instruction, and changes no statistic") {
    const RunJob job{.inputs = {sample}, .settings = {short_run, {"run.warmup", "10K"}}};
    CommitCounter counter;
    const Result observed = run(job, {}, {.pipeline = &counter});
    CHECK(counter.commits == 30'000);
    CHECK(observed.number("core.cycles") == static_cast<double>(counter.last_cycle + 1));
    CHECK(observed.json() == run(job).json());
}

TEST_CASE("the cycles of a profile add up to the run's") {
    const Result result = run(RunJob{.inputs = {sample}, .settings = {short_run}, .profile = true});
    const ResultTable* lines = result.table("lines");
    REQUIRE(lines != nullptr);
    std::uint64_t cycles = 0;
    for (std::size_t row = 0; row < lines->rows(); ++row) {
        cycles += std::get<std::uint64_t>(lines->at(row, "cycles"));
    }
    CHECK(static_cast<double>(cycles) == result.number("core.cycles"));
    CHECK_THROWS_WITH(lines->at(0, "cylces"), Catch::Contains("did you mean \"cycles\""));
}

TEST_CASE("each point of a sweep, and each what-if, equals its separate run") {
    const auto ipc_with = [](const Setting& setting) {
        return run(RunJob{.inputs = {sample}, .settings = {short_run, setting}}).number("core.ipc");
    };
    const Result sweep = run(SweepJob{.spec = {.inputs = {sample},
                                               .settings = {short_run},
                                               .axes = {{"core.rob_size", {"16..64"}}}}});
    const ResultTable& points = *sweep.table("points");
    REQUIRE(points.rows() == 3);
    for (std::size_t row = 0; row < points.rows(); ++row) {
        const auto rob = std::get<std::uint64_t>(points.at(row, "core.rob_size"));
        CHECK(rob == 16U << row);
        CHECK(std::get<double>(points.at(row, "core.ipc")) ==
              ipc_with({"core.rob", std::to_string(rob)}));
    }

    const Result tried = run(RunJob{.inputs = {sample}, .settings = {short_run}, .what_if = true});
    const ResultTable& changes = *tried.table("what_if");
    std::map<std::string, double> ipcs;
    for (std::size_t row = 0; row < changes.rows(); ++row) {
        ipcs[std::get<std::string>(changes.at(row, "change"))] =
            std::get<double>(changes.at(row, "value"));
    }
    CHECK(ipcs.at("perfect prediction") == ipc_with({"branch.predictor", "perfect"}));
    CHECK(ipcs.at("perfect l1d") == ipc_with({"l1d.perfect", "true"}));
}

TEST_CASE("a comparison's change is the difference of two separate runs") {
    const auto cycles_on = [](const char* machine) {
        return run(RunJob{{sample}, machine, {short_run}}).number("core.cycles");
    };
    const Result result =
        run(CompareJob{.operands = {"default", "inorder"}, .on = sample, .count = 30'000});
    CHECK(result.number("core.cycles.change") == cycles_on("inorder") - cycles_on("default"));
}

TEST_CASE("a model's result has its interval, its exact value and its path") {
    std::string path;
    const Result result = run(ModelJob{.settings = mm1}, {},
                              {.on_path = [&](std::string_view text) { path += text; }});
    CHECK(result.exact.at("wait.mean") == Approx(1));
    CHECK(result.number("wait.mean") == Approx(1).epsilon(0.06));
    CHECK(result.intervals.contains("wait.mean"));
    CHECK(path.starts_with("time,station,in_system"));
    CHECK(parse_result(result.json(), "saved").number("wait.mean") == result.number("wait.mean"));
}

TEST_CASE("every kind of long job reports progress, and ends as partial when it is cancelled") {
    const Setting endless{"run.customers", "900M"};
    Settings long_queue = mm1;
    long_queue.push_back(endless);
    const Job job = GENERATE_COPY(values<Job>(
        {RunJob{.inputs = {sample}}, RunJob{.inputs = {sample}, .cores = 2},
         RunJob{.inputs = {sample}, .settings = {{"sample.enabled", "true"}}},
         RunJob{.inputs = {sample}, .what_if = true}, CacheJob{sample}, BranchJob{sample},
         ModelJob{.settings = long_queue}, ModelJob{site, {endless}},
         SweepJob{
             .spec = {.inputs = {site}, .settings = {endless}, .axes = {{"run.seed", {"1", "2"}}}}},
         CompareJob{.operands = {"default", "inorder"}, .on = sample}}));
    INFO("kind " << job.index());
    std::atomic<bool> cancel = false;
    double last_share = 0;
    const auto on_progress = [&](std::uint64_t done, double share) {
        CHECK(share >= last_share);
        CHECK(share <= 1);
        last_share = share;
        cancel = cancel || done > 100'000 || std::holds_alternative<SweepJob>(job);
    };
    const Result result = run(job, {.interrupt = &cancel, .on_progress = on_progress});
    CHECK(cancel);
    CHECK(result.partial);
}

TEST_CASE("jobs on several threads give what they give one at a time") {
    const std::vector<Job> jobs{RunJob{.inputs = {sample}, .settings = {short_run}, .cores = 2},
                                CacheJob{.input = sample, .settings = {short_run}},
                                ModelJob{site, {{"run.customers", "2K"}}}};
    std::vector<std::future<Result>> running;
    running.reserve(jobs.size());
    for (const Job& job : jobs) {
        running.push_back(std::async(std::launch::async, [&job] { return run(job); }));
    }
    for (std::size_t i = 0; i < jobs.size(); ++i) {
        CHECK(running[i].get().json() == run(jobs[i]).json());
    }
}

TEST_CASE("a job that makes no sense is refused") {
    using Catch::Contains;
    CommitCounter counter;
    CHECK_THROWS_WITH(run(RunJob{}), Contains("needs a trace or a program"));
    CHECK_THROWS_WITH(run(RunJob{.inputs = {"/bin/true"}}), Contains("reading.program.natively"));
    CHECK_THROWS_WITH(run(RunJob{.inputs = {sample}, .cores = 0}), Contains("does not fit"));
    CHECK_THROWS_WITH(run(RunJob{.inputs = {sample}, .cores = 2}, {}, {.pipeline = &counter}),
                      Contains("on one core"));
    CHECK_THROWS_WITH(run(CacheJob{sample}, {}, {.pipeline = &counter}), Contains("only a RunJob"));
    CHECK_THROWS_WITH(run(SweepJob{.spec = {.inputs = {sample}, .axes = {{"core.rob"}}}}),
                      Contains("has no values"));
    CHECK_THROWS_WITH(run(SweepJob{.spec = {"fly", {sample}}}), Contains("not \"fly\""));

    Experiment once(RunJob{.inputs = {sample}, .settings = {short_run}});
    once.run();
    CHECK_THROWS_WITH(once.run(), Contains("runs once"));
}

TEST_CASE("a fit finds the constant that a column holds") {
    const ScratchFile file("2.5\n2.5\n2.5\n2.5\n2.5\n");
    const Result result = run(FitJob{file.path()});
    CHECK(std::get<std::string>(result.table("fits")->at(0, "distribution")) == "constant(2.5)");
}

} // namespace strata::test
