/// A core with its hierarchy, which keeps every stage time.
#pragma once

#include "program.hpp"
#include "settings.hpp"
#include <strata/cpu/core_driver.hpp>

namespace strata::test {

inline MachineConfig configure(const std::string& preset, const std::string& settings = "") {
    return config_for<MachineConfig>(preset, settings);
}

struct Bench final : PipelineObserver, InstructionSupply {
    TickQueue events;
    Statistics statistics;
    Hierarchy hierarchy;
    std::unique_ptr<Core> core;
    CoreDriver driver{events};
    Records waiting;
    bool drains = false;
    std::vector<StageTimes> times;
    std::vector<CommitRecord> commits;

    explicit Bench(const MachineConfig& config, bool observed = true)
        : hierarchy(config.memory, events, statistics),
          core(make_core(config.core, roles, hierarchy, events, statistics,
                         observed ? this : nullptr)) {
        driver.add(*core, *this);
    }

    /// Runs the whole of `program`.
    Bench(const MachineConfig& config, const Program& program) : Bench(config) { run(program); }

    void run(const Program& program) {
        feed(program.records());
        finish();
    }

    /// Runs until fetch needs more than `records` hold.
    void feed(Records records) {
        waiting = records;
        drains = false;
        driver.run();
    }

    void finish() {
        drains = true;
        driver.run();
        events.run();
    }

    Records next() override { return std::exchange(waiting, {}); }
    bool pauses() const override { return !drains; }

    double operator[](std::string_view name) const { return statistics.value(name); }

    void on_graduate(const CommitRecord& commit) override {
        times.push_back(commit.times);
        commits.push_back(commit);
    }
};

} // namespace strata::test
