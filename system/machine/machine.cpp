#include <strata/system/machine/feeder.hpp>
#include <strata/system/machine/machine.hpp>
#include <strata/system/machine/swap.hpp>

namespace strata {

MachineConfig MachineConfig::read(Parameters& parameters, const Policies& policies) {
    MachineConfig config{RunLength::read(parameters),
                         CoreConfig::read(parameters, policies.predictors),
                         HierarchyConfig::read(parameters, policies.caches)};
    if (config.memory.paging) {
        config.swap = std::make_shared<SwapConfig>(
            SwapConfig{*config.memory.paging, StorageConfig::read(parameters, "disk"),
                       read_core_mhz(parameters)});
    }
    config.runs_alone = parameters.flag(
        "run.alone", true,
        "whether each of several inputs also runs alone, for the speed-up (--no-alone)");
    return config;
}

Machine::Machine(const MachineConfig& config, RegisterRoles roles, PipelineObserver* observer)
    : length_(config.length), hierarchy_(config.memory, events_, statistics_),
      core_(config.core, roles, hierarchy_, events_, statistics_, observer) {
    if (config.swap) {
        swap_ = std::make_unique<Swap>(
            *config.swap, 1, events_,
            [this](Pager::Space /*space*/, Address page) { hierarchy_.discard_page(page); });
        swap_->pager().report_to(statistics_, 0);
        swap_->report_to(statistics_);
    }
}

Machine::~Machine() = default;

Snapshots Machine::blank_snapshots(const Statistics& statistics, std::uint64_t spacing,
                                   std::size_t capacity) {
    std::vector<std::string> names{"core.instructions", "core.cycles", "branch.branches",
                                   "branch.mispredictions"};
    for (const Statistic& statistic : statistics.read()) {
        if (statistic.name.ends_with(".accesses") || statistic.name.ends_with(".misses")) {
            names.push_back(statistic.name);
        }
    }
    return {names, spacing, capacity};
}

Extent Machine::run(FrontEnd& front_end, const OnProgress& on_progress) {
    if (swap_) {
        return run_paged(front_end, on_progress);
    }
    const auto warm = [this](Records records) {
        core_.warm(records);
        statistics_.reset();
    };
    const Extent extent = length_.run(
        front_end, warm, [this](Records records) { measure(records); }, on_progress);
    core_.drain();
    events_.run(); // the last stores' misses are counted, though they take none of the cycles
    return extent;
}

/// Only a core in lockstep can be stopped by a fault.
Extent Machine::run_paged(FrontEnd& front_end, const OnProgress& on_progress) {
    Feeder feeder(front_end, length_, {core_, statistics_, snapshots_, &swap_->pager(), 0}, [&] {
        if (on_progress) {
            on_progress(feeder.extent().warmed + feeder.extent().measured);
        }
    });
    while (feeder.warm_a_turn()) {
    }
    statistics_.reset();
    Core::run_in_lockstep(std::array{&core_}, std::array<InstructionSupply*, 1>{&feeder});
    events_.run();
    return feeder.extent();
}

void Machine::measure(Records records) {
    while (!records.empty()) {
        Records part = records.take(snapshots_.next_due() - measured_);
        measured_ += part.size();
        core_.feed(part);
        if (measured_ == snapshots_.next_due()) {
            snapshots_.take(statistics_);
        }
    }
}

} // namespace strata
