/// A core with its hierarchy, which keeps every stage time.
#pragma once

#include "program.hpp"
#include "settings.hpp"

namespace strata::test {

inline MachineConfig configure(const std::string& preset, const std::string& settings = "") {
    return config_for<MachineConfig>(preset, settings);
}

struct Bench final : PipelineObserver {
    TickQueue events;
    Statistics statistics;
    Hierarchy hierarchy;
    Core core;
    std::vector<StageTimes> times;
    std::vector<CommitRecord> commits;

    explicit Bench(const MachineConfig& config, bool observed = true)
        : hierarchy(config.memory, events, statistics),
          core(config.core, roles, hierarchy, events, statistics, observed ? this : nullptr) {}

    /// Runs the whole of `program`.
    Bench(const MachineConfig& config, const Program& program) : Bench(config) { run(program); }

    void run(const Program& program) {
        Records records = program.records();
        core.feed(records);
        finish();
    }

    void finish() {
        core.drain();
        events.run();
    }

    double operator[](std::string_view name) const { return statistics.value(name); }

    void on_graduate(const CommitRecord& commit) override {
        times.push_back(commit.times);
        commits.push_back(commit);
    }
};

} // namespace strata::test
